using Fleet.Prognostics;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Distributions;

namespace Fleet.Cli.Serving;

/// <summary>
/// A made-up gearbox with no threshold. Its damage cannot be read, but shows faintly in three signals, as does the load.
/// </summary>
internal sealed class GearboxCase : ICaseStudy
{
    private const double Interval = 100;

    public string Name => "gearbox";

    public string Description => "A gearbox whose teeth pit, read every 100 running hours.";

    public bool IsStandIn => true;

    public FleetDefinition Definition { get; } = new()
    {
        Signals = ["vibration", "oil_temperature", "debris"],
        Conditions = ["load"],
        TimeUnit = "hours",
    };

    public Life Simulate(LifeId id, Random random)
    {
        var end = Math.Round(Weibull.Sample(random, 4, 5000) + 1000);
        var steepness = Normal.Sample(random, 3.5, 0.3);
        var worst = Normal.Sample(random, 1, 0.06);
        var readings = new List<Reading>();
        for (var age = Interval; age < end; age += Interval)
        {
            var damage = worst * (Math.Exp(steepness * age / end) - 1) / (Math.Exp(steepness) - 1);
            var load = Normal.Sample(random, 0.75, 0.06);
            double[] values =
            [
                Normal.Sample(random, 1.5 + (1.2 * load) + (4 * damage), 0.25),
                Normal.Sample(random, 45 + (20 * load) + (9 * damage), 0.9),
                (12 + (70 * damage)) * LogNormal.Sample(random, 0, 0.12),
                load,
            ];
            readings.Add(new(age, values));
        }

        return new(id, readings, end, failed: true);
    }
}
