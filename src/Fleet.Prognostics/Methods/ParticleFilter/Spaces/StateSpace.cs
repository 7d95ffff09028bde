using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Numerics;

namespace Fleet.Prognostics.Methods.ParticleFilter.Spaces;

/// <summary>
/// All that one filter assumes. In each step the state grows by exp(pace + ω) × the law's rate × the step, where ω is white
/// noise and the pace belongs to the asset. A reading is the gauge's, plus the asset's offset, plus white noise.
/// </summary>
internal sealed record StateSpace
{
    /// <summary>The name of the law that was stated or fitted.</summary>
    public required string Name { get; init; }

    /// <summary>The law that moves the state. For wear it is linear, as the fitted law is in the gauge.</summary>
    public required ILaw Law { get; init; }

    public required Prior[] Priors { get; init; }

    /// <summary>The rows of Cholesky's factor of the covariance of the parameters that are not known. Null where they are independent.</summary>
    public double[][]? PriorFactor { get; init; }

    /// <summary>The fitted parameters, which all assets share.</summary>
    public IReadOnlyList<Figure> Fitted { get; init; } = [];

    public required Sensor Sensor { get; init; }

    public required IGauge Gauge { get; init; }

    /// <summary>The state at age 0. Null where the first reading tells.</summary>
    public Prior? Initial { get; init; }

    /// <summary>The state at failure.</summary>
    public required double Failure { get; init; }

    public required double Step { get; init; }

    /// <summary>The standard deviation of ω.</summary>
    public double ProcessNoise { get; init; }

    /// <summary>The standard deviation of the noise that each step adds to the state.</summary>
    public double AdditiveNoise { get; init; }

    /// <summary>The pace at age 0, between assets.</summary>
    public Prior Pace { get; init; }

    /// <summary>Where set, the pace is the logarithm of the whole rate in this state, whatever the law's parameters.</summary>
    public double? Anchor { get; init; }

    /// <summary>The variance that the pace gains in a step.</summary>
    public double PaceDrift { get; init; }

    /// <summary>The time in which the pace goes back to the fleet's.</summary>
    public double PaceMemory { get; init; } = double.PositiveInfinity;

    public required double SensorNoise { get; init; }

    public SensorOffset Offset { get; init; }

    /// <summary>The logarithm of a factor on each forecast life, for knowing the law only so well.</summary>
    public Prior ModelError { get; init; }

    /// <summary>
    /// A forecast takes this many of the law's steps, and then steps of this fraction of the time that it has covered.
    /// </summary>
    public int FineSteps { get; init; } = 64;

    /// <summary>How far a forecast looks.</summary>
    public required double Reach { get; init; }

    public required int Particles { get; init; }

    public int? ResampleEvery { get; init; }

    public int Seed { get; init; }

    /// <summary>The probability of the forecast's band.</summary>
    public double Confidence { get; init; } = 0.9;

    /// <summary>The share of the offset that shows in the readings of these particles.</summary>
    public double OffsetShare(ParticleCloud cloud) =>
        Offset.Fade > 0 ? Offset.Share(Gauge.Reading(VectorMath.Dot(cloud.States, cloud.Weights()))) : 1;
}

/// <summary>The part of a reading's error that lasts: the asset's own level, and what the law fails to describe.</summary>
/// <param name="Spread">Its standard deviation, as a multiple of the sensor's noise.</param>
/// <param name="Memory">The time in which it forgets its value.</param>
/// <param name="Fade">The share of it that is gone at the threshold, where all assets read the same.</param>
/// <param name="Start">The reading of a new asset.</param>
/// <param name="End">The reading at the threshold.</param>
internal readonly record struct SensorOffset(double Spread, double Memory, double Fade, double Start, double End)
{
    /// <summary>
    /// The share of the offset that shows where a reading is expected. It must not depend on the reading that came, or a fit
    /// would explain each reading by itself.
    /// </summary>
    public double Share(double expected) =>
        Fade > 0 && End != Start ? 1 - (Fade * Math.Clamp((expected - Start) / (End - Start), 0, 1)) : 1;
}
