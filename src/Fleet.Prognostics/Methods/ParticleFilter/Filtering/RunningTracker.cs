using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.ParticleFilter.Filtering;

/// <summary>Keeps the particles from one reading to the next, where the filter's assumptions are known beforehand.</summary>
/// <param name="sensor">Transforms the readings.</param>
/// <param name="resolution">The time within which readings are pooled.</param>
/// <param name="start">Makes the filter from the life's first transformed reading.</param>
internal sealed class RunningTracker(Sensor sensor, double resolution, Func<double, IFilter> start) : IMethodTracker
{
    private readonly ReadingPool pool = new(resolution);
    private double age;
    private double? first;
    private IFilter? filter;

    public void Observe(in Observation observation)
    {
        age = observation.Age;
        if (double.IsFinite(observation.Indicator))
        {
            var value = sensor.Transform(observation.Indicator);
            first ??= value;
            filter ??= start(value);
            pool.Add(age, value, filter.Update);
        }
    }

    public Forecast? Predict(bool explain)
    {
        if (filter is null || pool.Pending.Count == 0)
        {
            return filter?.Predict(age, explain);
        }

        var current = filter.Copy();
        current.Update(pool.Pending);
        return current.Predict(age, explain);
    }

    public RunningTracker Restore(RecordReader reader)
    {
        (age, first) = (reader.ReadDouble(), reader.ReadOptionalDouble());
        pool.Restore(reader);
        filter = first is { } value ? start(value) : null;
        filter?.Restore(reader);
        return this;
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(age);
        writer.WriteOptionalDouble(first);
        pool.Write(writer);
        filter?.Write(writer);
    }
}
