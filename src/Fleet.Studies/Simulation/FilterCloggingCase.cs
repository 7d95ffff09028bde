using Fleet.Prognostics;
using MathNet.Numerics.Distributions;

namespace Fleet.Studies.Simulation;

/// <summary>
/// A stand-in for the sea-water filters of Mangili (2013), Paper VI, whose data is private. The signals, the indicator and the
/// threshold are the paper's. A cake grows faster as it thickens, under a load of debris that comes in spells and is heavier in
/// warm water.
/// </summary>
internal sealed class FilterCloggingCase : ICaseStudy
{
    private const double Threshold = 175;
    private const double CleanResistance = 40;

    /// <summary>The share by which the resistance grows in a day of usual load.</summary>
    private const double Growth = 0.04;

    /// <summary>How much of a day's log load is left the next day, and the standard deviation of that load.</summary>
    private const double Persistence = 0.85;
    private const double LoadSpread = 0.6;

    public string Name => "filter-clogging";

    public string Description => "A sea-water filter that clogs, read every day (after Mangili 2013, Paper VI).";

    public bool IsStandIn => true;

    public FleetDefinition Definition { get; } = new()
    {
        Signals = ["dp", "flow", "temperature"],
        Indicator = "dp / flow^2",
        TimeUnit = "days",
        Threshold = Threshold,
    };

    public Life Simulate(LifeId id, Random random)
    {
        var season = Normal.Sample(random, 10, 3);
        var load = Normal.Sample(random, 0, LoadSpread);
        var readings = new List<Reading>();
        for (var resistance = Normal.Sample(random, CleanResistance, 3); resistance < Threshold;)
        {
            var temperature = Normal.Sample(random, season, 0.4);
            var flow = Normal.Sample(random, 1.1 - (0.2 * resistance / Threshold), 0.015);
            var drop = resistance * flow * flow * LogNormal.Sample(random, 0, 0.02);
            readings.Add(new(readings.Count, new[] { drop, flow, temperature }));
            load = Normal.Sample(random, Persistence * load, LoadSpread * Math.Sqrt(1 - (Persistence * Persistence)));
            resistance *= 1 + (Growth * Math.Exp(load + (0.05 * (temperature - 10))));
        }

        return new(id, readings, readings.Count, failed: true);
    }
}
