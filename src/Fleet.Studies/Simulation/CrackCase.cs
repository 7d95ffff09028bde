using Fleet.Prognostics;
using MathNet.Numerics.Distributions;

namespace Fleet.Studies.Simulation;

/// <summary>Zio and Di Maio (2013), section 3: Paris-Erdogan growth, seen through an ultrasonic (logit) sensor.</summary>
internal sealed class CrackCase : ICaseStudy
{
    public const double InitialDepth = 1e-4;
    public const double Thickness = 100;
    public const double Coefficient = 0.005;
    public const double Exponent = 1.3;
    public const double ProcessNoise = 1.7;
    public const double SensorOffset = 0.06;
    public const double SensorGain = 1.25;
    public const double SensorVariance = 0.22;

    public string Name => "crack";

    public string Description => "A fatigue crack, inspected by ultrasound every 10 minutes (Zio and Di Maio 2013).";

    public bool IsStandIn => false;

    public FleetDefinition Definition { get; } = new() { Signals = ["depth"], TimeUnit = "minutes", Threshold = Thickness };

    /// <summary>The minutes from one inspection to the next.</summary>
    public int Interval { get; init; } = 10;

    public Life Simulate(LifeId id, Random random)
    {
        var readings = new List<Reading>();
        var time = 0;
        for (var depth = InitialDepth; depth < Thickness; time++)
        {
            if (time > 0 && time % Interval == 0)
            {
                var noise = Normal.Sample(random, 0, Math.Sqrt(SensorVariance));
                var logit = SensorOffset + (SensorGain * Math.Log(depth / (Thickness - depth))) + noise;
                readings.Add(new(time, new[] { Thickness / (1 + Math.Exp(-logit)) }));
            }

            depth += LogNormal.Sample(random, 0, ProcessNoise) * Coefficient * Math.Pow(depth, Exponent / 2);
        }

        return new(id, readings, time, failed: true);
    }
}
