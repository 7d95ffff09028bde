using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.ParticleFilter.Filtering;

/// <summary>
/// Keeps a life as a few dozen pooled readings, and filters them afresh for each prognosis. That serves where the filter's
/// assumptions come from the life itself, and so change as it goes on.
/// </summary>
/// <param name="sensor">Transforms the readings.</param>
/// <param name="start">Makes the filter from the readings so far, or null where they are too few.</param>
internal sealed class ReplayTracker(Sensor sensor, Func<IReadOnlyList<PooledReading>, IFilter?> start) : IMethodTracker
{
    private const int MostReadings = 48;

    private List<PooledReading> readings = [];
    private double age;

    public void Observe(in Observation observation)
    {
        age = observation.Age;
        if (!double.IsFinite(observation.Indicator))
        {
            return;
        }

        var reading = new PooledReading(age, sensor.Transform(observation.Indicator), 1);
        if (readings.Count == MostReadings && readings[^1].Count == readings[0].Count)
        {
            readings = [.. readings.Chunk(2).Select(pair => pair[0].Join(pair[1]))];
        }

        if (readings.Count > 0 && readings[^1].Count < readings[0].Count)
        {
            readings[^1] = readings[^1].Join(reading);
        }
        else
        {
            readings.Add(reading);
        }
    }

    public Forecast? Predict(bool explain)
    {
        if (readings.Count == 0 || start(readings) is not { } filter)
        {
            return null;
        }

        readings.ForEach(filter.Update);
        return filter.Predict(age, explain);
    }

    public ReplayTracker Restore(RecordReader reader)
    {
        age = reader.ReadDouble();
        readings = [.. reader.ReadList(() => PooledReading.Read(reader))];
        return this;
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(age);
        writer.WriteList(readings, reading => reading.Write(writer));
    }
}
