using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Trends;

/// <summary>Runs an asset's own trend to the threshold, and corrects the answer by the library where that has failures.</summary>
internal sealed class TrendModel(FleetDefinition definition, TrendRecipe recipe, TrendFit fit) : IMethodModel
{
    private readonly ITrendEstimator estimator = recipe.Estimator(fit.Tuning, fit.Lifetimes);

    public IReadOnlyList<string> Notes =>
    [
        fit.Correction is null
            ? "Each asset's own trend is run to the threshold. No failed life has checked the bounds."
            : $"Each asset's own trend is run to the threshold, and corrected by its errors on {fit.Lives} failed lives.",
        .. recipe.Tunings.Count > 1
            ? [FormattableString.Invariant($"The setting {recipe.Tuned} is {fit.Tuning}.")]
            : (string[])[],
    ];

    public IMethodTracker NewTracker() => new DigestTracker(this, new ReadingDigest());

    public IMethodTracker ReadTracker(RecordReader reader) => new DigestTracker(this, ReadingDigest.Read(reader));

    public void Write(RecordWriter writer) => fit.Write(writer);

    private Forecast? Predict(ReadingDigest digest, bool explain)
    {
        var points = Spikes.Removed(digest.Points, fit.Level.Threshold);
        var believing = Predict(points, digest.Age, explain);
        if (!Spikes.IsSpike(points, points.Count - 1, fit.Level.Threshold))
        {
            return believing;
        }

        // Only the next reading can tell a faulty value from a real jump, so until then each has half the probability.
        var doubting = Predict(points[..^1], digest.Age, explain);
        var either = believing?.Distribution ?? (Jumped(points) ? RulDistribution.At(0) : null);
        return (doubting ?? believing) is not { } forecast ? null : forecast with
        {
            Distribution = RulDistribution.Mix([(forecast.Distribution, 1), (either ?? forecast.Distribution, 1)]),
            Estimate = null,
            Doubt = Spikes.Doubt,
        };
    }

    private bool Jumped(List<TrendPoint> points) =>
        fit.Level.Sign(points[0].Value) * (points[^1].Value - fit.Level.Threshold) >= 0;

    private Forecast? Predict(List<TrendPoint> points, double now, bool explain)
    {
        if (WearPath.From(points, fit.Level) is not { } path)
        {
            return null;
        }

        var laws = LawPosterior.Weigh(path, recipe.Settings, fit.Prior);
        if (Extrapolation.Of(path, laws, estimator, fit.Level, now, explain) is not { } own)
        {
            return null;
        }

        var forecast = fit.Correction?.Correct(own.Distribution, now, own.Path.Steady[^1]) ?? Uncorrected(own, now);
        return explain ? forecast with { Evidence = Explain(own, forecast, now) } : forecast;
    }

    /// <summary>
    /// Its point is the median, which is the estimator's own answer. The mean would rest on where the tail is cut.
    /// </summary>
    private Forecast Uncorrected(Extrapolation own, double now)
    {
        var isVouchedFor = recipe.Settings.Law != "auto";
        return new(
            isVouchedFor ? own.Distribution : BrokenTrend.Allowed(own.Distribution, own.Path.Steady[^1], now), Evidence.None)
        {
            Estimate = Math.Min(own.Distribution.Quantile(0.5), definition.Horizon ?? double.PositiveInfinity),
        };
    }

    private Evidence Explain(Extrapolation own, Forecast forecast, double now)
    {
        var (law, weight, line) = own.Likeliest;
        var corrected = forecast.Evidence.Figures;
        Figure[] figures =
            [.. own.Evidence.Figures, .. law.Describe(own.Path, line.Rate), new("law.weight", weight), .. corrected];
        var band = ForecastBand.Curves(now, forecast.Distribution, definition.Confidence, own.IndicatorAfter);
        return new()
        {
            Figures = Array.FindAll(figures, figure => double.IsFinite(figure.Value)),
            Curves = [.. band, .. own.Evidence.Curves],
        };
    }

    private sealed class DigestTracker(TrendModel model, ReadingDigest digest) : IMethodTracker
    {
        public void Observe(in Observation observation) => digest.Add(observation.Age, observation.Indicator);

        public Forecast? Predict(bool explain) => model.Predict(digest, explain);

        public void Write(RecordWriter writer) => digest.Write(writer);
    }
}
