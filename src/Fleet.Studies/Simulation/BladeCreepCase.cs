using Fleet.Prognostics;
using MathNet.Numerics.Distributions;

namespace Fleet.Studies.Simulation;

/// <summary>Mangili (2013), Paper III, section 5.1: Norton creep of a turbine blade, with strain in percent.</summary>
internal sealed record BladeCreepCase : ICaseStudy
{
    public const double Threshold = 1.5;
    public const double SensorNoise = 0.02;

    /// <summary>The days of one step of the law.</summary>
    public const int Step = 5;

    /// <summary>The days from one measurement to the next.</summary>
    public const int Interval = 30;

    public string Name => "blade-creep";

    public string Description => "Creep of a gas turbine blade, measured every 30 days (Mangili 2013, Papers II and III).";

    public bool IsStandIn => false;

    public FleetDefinition Definition { get; } = new() { Signals = ["strain"], TimeUnit = "days", Threshold = Threshold };

    /// <summary>Where set, every life is of this material. Otherwise each draws its own.</summary>
    public BladeMaterial? Material { get; init; }

    /// <summary>The standard deviation of a reading.</summary>
    public double Noise { get; init; } = SensorNoise;

    public Life Simulate(LifeId id, Random random)
    {
        var material = Material ?? BladeMaterial.Draw(random);
        var readings = new List<Reading>();
        var time = 0;
        for (var strain = 0.0; strain < Threshold; time += Step)
        {
            if (time % Interval == 0)
            {
                readings.Add(new(time, new[] { Normal.Sample(random, strain, Noise) }));
            }

            strain += Step * material.DrawRate(random);
        }

        return new(id, readings, time, failed: true);
    }
}

/// <summary>The two constants of the Norton law, A and n, which differ from blade to blade.</summary>
internal readonly record struct BladeMaterial(double Factor, double Exponent)
{
    private const double ActivationEnergy = 290e3;
    private const double GasConstant = 8.314;

    /// <summary>The stress in MPa for each squared radian a second.</summary>
    private const double Load = 1068e-6;

    public static BladeMaterial Typical { get; } = new(7.2e-3, 6);

    /// <summary>The standard deviations between blades.</summary>
    public static BladeMaterial Spread { get; } = new(3.6e-4, 0.012);

    public static BladeMaterial Draw(Random random) =>
        new(Normal.Sample(random, Typical.Factor, Spread.Factor), Normal.Sample(random, Typical.Exponent, Spread.Exponent));

    /// <summary>The strain a day during one step, under that step's temperature, speed and stress fluctuation.</summary>
    public double DrawRate(Random random)
    {
        var speed = Normal.Sample(random, 3000, 30) * Math.PI / 30;
        var stress = (Load * speed * speed) + Gamma.Sample(random, shape: 2, rate: 0.1);
        var temperature = Normal.Sample(random, 1100, 11);
        return Factor * Math.Exp(-ActivationEnergy / (GasConstant * temperature)) * Math.Pow(stress, Exponent);
    }
}
