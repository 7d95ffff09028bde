using Fleet.Prognostics;
using MathNet.Numerics.Distributions;

namespace Fleet.Studies.Simulation;

/// <summary>Nguyen, Liu and Zio (2019), section III: Paris-Erdogan growth, measured with Gaussian noise at every cycle.</summary>
internal sealed class CrackEnsembleCase : ICaseStudy
{
    public const double InitialDepth = 1e-4;
    public const double Threshold = 100;
    public const double Coefficient = 0.1;
    public const double Exponent = 1.3;
    public const double ProcessVariance = 1.1;
    public const double SensorVariance = 2.25;

    /// <summary>The paper does not give it. This value ends the lives within the paper's 800 cycles.</summary>
    public const double StressAmplitude = 0.12;

    public string Name => "crack-ensemble";

    public string Description => "A fatigue crack, measured at every load cycle (Nguyen, Liu and Zio 2019).";

    public bool IsStandIn => false;

    public FleetDefinition Definition { get; } = new() { Signals = ["depth"], TimeUnit = "cycles", Threshold = Threshold };

    public Life Simulate(LifeId id, Random random) => SimulateWithDepths(id, random).Life;

    /// <summary>A life, and the true depth at each of its readings.</summary>
    public static (Life Life, double[] Depths) SimulateWithDepths(LifeId id, Random random)
    {
        var readings = new List<Reading>();
        var depths = new List<double>();
        var depth = InitialDepth;
        while (depth < Threshold)
        {
            readings.Add(new(readings.Count, new[] { Normal.Sample(random, depth, Math.Sqrt(SensorVariance)) }));
            depths.Add(depth);
            var intensity = StressAmplitude * Math.Sqrt(Math.PI * depth);
            depth += LogNormal.Sample(random, 0, Math.Sqrt(ProcessVariance)) * Coefficient * Math.Pow(intensity, Exponent);
        }

        return (new(id, readings, readings.Count, failed: true), [.. depths]);
    }
}
