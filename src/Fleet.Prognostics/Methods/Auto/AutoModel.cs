using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Auto;

/// <summary>A trained method within a blend.</summary>
internal sealed record Member(string Name, IMethodModel Model);

/// <summary>The methods that were chosen, and how their forecasts are joined.</summary>
/// <param name="members">Those with weight.</param>
/// <param name="blend">Their weights, and the widening.</param>
/// <param name="reasons">What was chosen and why.</param>
/// <param name="backtest">How the blend did on held-out lives.</param>
/// <param name="medianWithin">
/// Set, to the horizon or infinity, where no failure has checked the blend. Its mean would then rest on a long tail that is a
/// guess, so the estimate is the median.
/// </param>
internal sealed class AutoModel(Member[] members, Blend blend, string[] reasons, BacktestSummary? backtest, double? medianWithin)
    : IMethodModel
{
    public IReadOnlyList<string> Notes => [.. reasons, .. members.SelectMany(member => member.Model.Notes).Distinct()];

    public BacktestSummary? Backtest => backtest;

    public static AutoModel Read(RecordReader reader, FleetDefinition definition) => new(
        reader.ReadList(() =>
        {
            var method = Candidates.Named(reader.ReadString());
            return new Member(method.Name, method.Read(reader, definition));
        }),
        Blend.Read(reader),
        reader.ReadList(reader.ReadString),
        reader.ReadOptional(() => BacktestSummary.Read(reader)),
        reader.ReadOptionalDouble());

    public IMethodTracker NewTracker() => new BlendTracker(this, Array.ConvertAll(members, member => member.Model.NewTracker()));

    public IMethodTracker ReadTracker(RecordReader reader) =>
        new BlendTracker(this, Array.ConvertAll(members, member => member.Model.ReadTracker(reader)));

    public void Write(RecordWriter writer)
    {
        writer.WriteList(members, member =>
        {
            writer.WriteString(member.Name);
            member.Model.Write(writer);
        });
        blend.Write(writer);
        writer.WriteList(reasons, writer.WriteString);
        writer.WriteOptional(backtest, summary => summary.Write(writer));
        writer.WriteOptionalDouble(medianWithin);
    }

    private Forecast? Join(Forecast?[] forecasts, bool explain)
    {
        if (Array.TrueForAll(forecasts, forecast => forecast is null))
        {
            return null;
        }

        var quantiles =
            blend.Apply(Array.ConvertAll(forecasts, forecast => forecast is null ? null : Quantiles.Of(forecast.Distribution)));
        return new(Quantiles.ToDistribution(quantiles), explain ? Explain(forecasts) : Evidence.None)
        {
            Estimate = medianWithin is { } horizon ? Math.Min(quantiles[Quantiles.Middle], horizon) : null,

            // A light member's own widening would hardly show in the blend.
            Suspicion = forecasts.Select(forecast => forecast?.Doubt ?? forecast?.Suspicion).FirstOrDefault(doubt => doubt is not null),
        };
    }

    /// <summary>
    /// Each member's weight and its own evidence. Matches and curves come from the heaviest member that has any.
    /// </summary>
    private Evidence Explain(Forecast?[] forecasts)
    {
        var answers = members.Index()
            .Where(member => forecasts[member.Index] is not null)
            .Select(member => (member.Item.Name, Weight: blend.Weights[member.Index], forecasts[member.Index]!.Evidence))
            .OrderByDescending(answer => answer.Weight)
            .ToList();
        var total = answers.Sum(answer => answer.Weight);
        return new()
        {
            Matches = answers.Select(answer => answer.Evidence.Matches).FirstOrDefault(matches => matches.Count > 0, []),
            Curves = answers.Select(answer => answer.Evidence.Curves).FirstOrDefault(curves => curves.Count > 0, []),
            Figures =
            [
                .. answers.Select(answer => new Figure($"weight.{answer.Name.Replace('-', '_')}", answer.Weight / total)),
                .. answers.SelectMany(answer => answer.Evidence.Figures).DistinctBy(figure => figure.Name),
            ],
        };
    }

    private sealed class BlendTracker(AutoModel model, IMethodTracker[] trackers) : IMethodTracker
    {
        public void Observe(in Observation observation)
        {
            foreach (var tracker in trackers)
            {
                tracker.Observe(observation);
            }
        }

        public Forecast? Predict(bool explain) =>
            model.Join(Array.ConvertAll(trackers, tracker => tracker.Predict(explain)), explain);

        public void Write(RecordWriter writer)
        {
            foreach (var tracker in trackers)
            {
                tracker.Write(writer);
            }
        }
    }
}
