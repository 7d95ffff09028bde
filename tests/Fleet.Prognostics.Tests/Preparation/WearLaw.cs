using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Preparation;

/// <summary>Lives of about 500 units of time that are read every 10. The signal is a function of the share of life and of a normal deviate.</summary>
internal sealed record WearLaw(double Threshold, double Range, double Unit, Func<double, double, double> Signal)
{
    public static Dictionary<string, WearLaw> All { get; } = new()
    {
        ["linear"] = new(10, 10, 1, (share, noise) => (10 * share) + (0.15 * noise)),
        ["exponential"] = new(10, 9, 1e4, (share, noise) => Math.Pow(10, share) * Math.Exp(0.02 * noise)),
        ["falling"] = new(1e-3, -1e-3, 0.01, (share, noise) => 1e-4 * (20 - (10 * share * share) + (0.08 * noise))),
    };

    public FleetDefinition Definition => new() { Signals = ["wear"], Threshold = Threshold, Method = "wiener" };

    public Life[] Lives(int count, int firstSeed = 0) => [.. Enumerable.Range(firstSeed, count).Select(seed =>
    {
        var random = new Random(seed);
        var end = 500 * LogNormal.Sample(random, 0, 0.2);
        var readings = Enumerable.Range(1, (int)(end / 10))
            .Select(step => new Reading(10 * step * Unit, Signal(10 * step / end, Normal.Sample(random, 0, 1))));
        return new Life(new($"{seed}"), [.. readings], end * Unit, failed: true);
    })];

    /// <summary>The fault begins in the second half of the readings. A step is of 10% to 30% of the way to the threshold.</summary>
    public Life With(string fault, Life life, int seed)
    {
        var random = new Random(seed);
        var (start, size) = (random.Next(life.Readings.Count / 2, life.Readings.Count - 1), Range * (0.1 + (0.2 * random.NextDouble())));
        double Faulty(double value, int index) => fault switch
        {
            "frozen" when index > start => life.Readings[start].Values.Span[0],
            "zeros" when index > start => 0,
            "zeros that end" when index <= start && index > start - 4 => 0,
            "step back" when index > start => value - size,
            "step ahead" when index > start => value + size,
            "spikes" when random.NextDouble() < 0.05 => value + (size * (random.Next(2) == 0 ? 5 : -5)),
            _ => value,
        };
        return new(life, [.. life.Readings.Select((one, index) => new Reading(one.Time, Faulty(one.Values.Span[0], index)))]);
    }
}
