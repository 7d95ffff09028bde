using Fleet.Prognostics;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Distributions;

namespace Fleet.Benchmarks.FewLives;

/// <summary>
/// A capacity that fades from 1 to a threshold of 0.7 in about 200 cycles, and dips and recovers on the way. It is the sum of a curve, a
/// swing that returns to 0 (an Ornstein-Uhlenbeck process), jumps that fade, and noise. A life ends when its capacity first reads below the threshold.
/// </summary>
/// <param name="Name">Of the case.</param>
/// <param name="Spread">The standard deviation of the log of the time that the curve takes.</param>
/// <param name="Knee">The share of the fade that comes late and fast.</param>
/// <param name="Swing">Its standard deviation.</param>
/// <param name="Jump">The mean height of a jump. One above 0 is a recovery, as after a rest.</param>
internal sealed record DippingCase(string Name, double Spread, double Knee, double Swing, double Jump) : ICaseStudy
{
    private const double Threshold = 0.7;
    private const double UsualLife = 200;
    private const double SwingCycles = 40;
    private const double JumpCycles = 5;
    private const double JumpChance = 0.04;

    public static DippingCase[] All { get; } =
    [
        new("rests", Spread: 0.15, Knee: 0, Swing: 0.008, Jump: 0.025),
        new("knee-and-dips", Spread: 0.08, Knee: 0.6, Swing: 0.015, Jump: -0.02),
        new("knee-and-rests", Spread: 0.2, Knee: 0.6, Swing: 0.015, Jump: 0.02),
        new("swings", Spread: 0.08, Knee: 0.3, Swing: 0.035, Jump: 0),
        new("shapes", Spread: 0.06, Knee: 0.4, Swing: 0, Jump: 0) { KneeSpread = 0.6 },
    ];

    /// <summary>The standard deviation of the log of a life's own knee.</summary>
    public double KneeSpread { get; init; } = 0.15;

    public string Description => "A capacity that dips and recovers";

    public bool IsStandIn => true;

    public FleetDefinition Definition => new() { Signals = ["capacity"], Threshold = Threshold };

    public Life Simulate(LifeId id, Random random)
    {
        var length = UsualLife * LogNormal.Sample(random, 0, Spread);
        var (start, knee) = (Normal.Sample(random, 1, 0.01), Math.Min(Knee * LogNormal.Sample(random, 0, KneeSpread), 1));
        var (swing, jumps, kept) = (0.0, 0.0, Math.Exp(-1 / SwingCycles));
        var readings = new List<Reading>();
        do
        {
            var share = (readings.Count + 1) / length;
            var fade = double.Lerp(Math.Pow(share, 1 - (Knee * 0.8)), Math.Pow(share, 6), knee);
            swing = (kept * swing) + Normal.Sample(random, 0, Swing * Math.Sqrt(1 - (kept * kept)));
            jumps = (jumps * Math.Exp(-1 / JumpCycles)) + (random.NextDouble() < JumpChance ? Jump * Exponential.Sample(random, 1) : 0);
            readings.Add(new(readings.Count + 1, new[] { double.Lerp(start, Threshold, fade) + swing + jumps + Normal.Sample(random, 0, 0.002) }));
        }
        while (readings[^1].Values.Span[0] > Threshold);

        return new(id, readings, readings[^1].Time, failed: true);
    }
}
