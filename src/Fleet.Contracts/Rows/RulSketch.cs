using Fleet.Prognostics;

namespace Fleet.Contracts;

/// <summary>A remaining life in about 200 bytes: its mean and bounds exactly, and its distribution by quantiles.</summary>
/// <param name="Rul">The mean.</param>
/// <param name="Lower">The start of the interval.</param>
/// <param name="Upper">The end of the interval.</param>
/// <param name="Safe">The safe life.</param>
/// <param name="Horizon">The horizon of the model that made it.</param>
/// <param name="Failing">The chance of failure within the horizon.</param>
/// <param name="Quantiles">Of the lives that fail within the horizon, at fixed levels.</param>
[GenerateSerializer, Immutable]
internal sealed record RulSketch(double Rul, double Lower, double Upper, double Safe, double? Horizon, double Failing, float[] Quantiles)
{
    /// <summary>Part of the stored format. They are closer in the tails, where decisions are made.</summary>
    private static readonly double[] Levels =
    [
        0, 1e-6, 1e-5, 3e-5, 1e-4, 3e-4, 0.001, 0.0025, 0.005, 0.01, 0.02, 0.035, 0.05, 0.075,
        .. Enumerable.Range(0, 21).Select(step => 0.1 + (0.04 * step)),
        0.925, 0.95, 0.965, 0.98, 0.99, 0.995, 0.999, 1,
    ];

    public IEnumerable<(double Rul, double Probability)> Points =>
        Quantiles.Select((quantile, point) => ((double)quantile, Levels[point] * Failing));

    public static RulSketch Of(RemainingLife remaining)
    {
        var distribution = remaining.Distribution;
        var failing = distribution.Horizon is { } horizon ? distribution.ProbabilityOfFailureBy(horizon) : 1;
        var quantiles = Array.ConvertAll(Levels, level => (float)Math.Min(distribution.Quantile(level * failing), float.MaxValue));
        return new(remaining.Rul, remaining.Lower, remaining.Upper, remaining.Safe, distribution.Horizon, failing, quantiles);
    }

    /// <summary>Null past the horizon, unless failure before it is certain.</summary>
    public double? ProbabilityOfFailureBy(double time)
    {
        if (time >= Horizon)
        {
            return time == Horizon || Failing == 1 ? Failing : null;
        }

        var next = Array.FindIndex(Quantiles, quantile => quantile > (float)time);
        if (next <= 0)
        {
            return next == 0 ? 0 : Failing;
        }

        var share = Math.Clamp((time - Quantiles[next - 1]) / (Quantiles[next] - Quantiles[next - 1]), 0, 1);
        return Failing * double.Lerp(Levels[next - 1], Levels[next], share);
    }
}
