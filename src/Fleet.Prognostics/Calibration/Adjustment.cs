using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Calibration;

/// <summary>A correction of a distribution of remaining life.</summary>
/// <param name="Factor">Multiplies every time.</param>
/// <param name="Widening">Multiplies every distance from the median. Below the median, times near 0 and never pass it.</param>
internal sealed record Adjustment(double Factor, double Widening)
{
    public static Adjustment None { get; } = new(1, 1);

    public static Adjustment Read(RecordReader reader) => new(reader.ReadDouble(), reader.ReadDouble());

    /// <summary>
    /// Widens the forecast for an unfamiliar asset: by half, and by a share of its length in case it was narrow.
    /// </summary>
    public static RulDistribution Doubted(RulDistribution distribution)
    {
        var original = Quantiles.Of(distribution);
        var widened = new Adjustment(1, 1.5)
            .Apply(original)
            .Zip(Quantiles.Scores, (time, score) => time * Math.Exp(0.15 * score));
        return Quantiles.ToDistribution(Quantiles.WithMeanOf(original, [.. widened]));
    }

    /// <summary>Where a time of a distribution with this median goes.</summary>
    public double Apply(double time, double median) =>
        time >= median || Widening <= 1
            ? Factor * (median + (Widening * (time - median)))
            : Factor * median * Math.Pow(time / median, Widening);

    public double[] Apply(double[] quantiles) => Array.ConvertAll(quantiles, time => Apply(time, quantiles[Quantiles.Middle]));

    /// <summary>Takes a distribution that is not yet cut at the horizon.</summary>
    public RulDistribution Apply(RulDistribution distribution)
    {
        if (this == None)
        {
            return distribution;
        }

        var median = distribution.Quantile(0.5);
        var times = Array.ConvertAll(distribution.Times.ToArray(), time => Apply(time, median));
        return RulDistribution.FromCumulative(times, distribution.Probabilities);
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(Factor);
        writer.WriteDouble(Widening);
    }
}
