using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Records;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.ParticleFilter.Filtering;

/// <summary>The means of a filter's particles at one age.</summary>
/// <param name="Age">When.</param>
/// <param name="State">The mean state.</param>
/// <param name="Offset">What the asset's offset adds to a reading.</param>
/// <param name="Pace">The logarithm of the particles' mean rate, less that of the law with the priors' means.</param>
internal readonly record struct Estimate(double Age, double State, double Offset, double Pace)
{
    public static Estimate Of(StateSpace space, ParticleCloud cloud, double age)
    {
        var weights = cloud.Weights();
        var state = Dot(cloud.States, weights);
        var logRates = Motion.LogRatesAt(state, space, cloud);
        var logRate = Dot(logRates, weights) + Dot(cloud.Paces, weights) + space.Pace.Mean
            + (Math.Pow(space.ProcessNoise, 2) / 2);
        var offset = space.OffsetShare(cloud) * space.SensorNoise * Dot(cloud.Offsets, weights);
        return new(age, state, offset, logRate - space.Law.LogRate(state, MeanValues(space)));
    }

    public static Estimate Read(RecordReader reader) =>
        new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());

    /// <summary>The reading to expect.</summary>
    public double Reading(StateSpace space) => space.Gauge.Reading(Math.Min(State, space.Failure)) + Offset;

    /// <summary>Where the law alone takes this estimate by a later age, with no noise and no further reading.</summary>
    public Estimate RunTo(double age, StateSpace space)
    {
        var values = MeanValues(space);
        var strides = (int)Math.Clamp(Math.Round((float)((age - Age) / space.Step)), 1, 32);
        var state = State;
        for (var stride = 0; stride < strides; stride++)
        {
            var rate = Math.Exp(Math.Min(Pace + space.Law.LogRate(state, values), 600));
            state = Math.Min(state + ((age - Age) / strides * rate), space.Failure);
        }

        return this with { Age = age, State = state };
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(Age);
        writer.WriteDouble(State);
        writer.WriteDouble(Offset);
        writer.WriteDouble(Pace);
    }

    private static double[] MeanValues(StateSpace space) =>
        [.. space.Law.Parameters.Zip(space.Priors, (parameter, prior) => parameter.ForLaw(prior, prior.Mean))];
}
