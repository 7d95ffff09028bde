using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Methods.Gpr;
using Fleet.Prognostics.Methods.Matching;
using Fleet.Prognostics.Methods.Similarity;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Fusion;

/// <summary>How the two answers are joined.</summary>
/// <param name="Combination">How the Gaussian process's probability is read as a belief.</param>
/// <param name="Bounded">Whether an expert gave the longest possible life.</param>
/// <param name="TypicalLife">The mean life of the failures.</param>
/// <param name="Spread">The blur of the combined remaining life.</param>
internal sealed record FusionRule(Combination Combination, bool Bounded, double TypicalLife, double Spread)
{
    public JointAnswer Combine(BodyOfEvidence evidence, Forecast matched, Forecast extrapolated) =>
        JointAnswer.From(evidence, matched.Distribution, extrapolated.Distribution, Combination, Bounded);
}

/// <summary>
/// Its distribution is the pignistic one of the combination, and its estimate the mean of the two methods' (eq. 17).
/// </summary>
internal sealed class FusionModel(
    FleetDefinition definition, SimilarityModel similarity, GprModel process, FusionRule rule, string note)
    : IMethodModel
{
    private const int Format = 1;

    private readonly bool safeByBelief = SimilaritySettings.ReadSafeByBelief(new SettingsReader(definition.Settings).Section(FusionMethod.Section));

    public IReadOnlyList<string> Notes => [note, .. similarity.Notes, .. process.Notes];

    public static FusionModel Read(RecordReader reader, FleetDefinition definition)
    {
        reader.ReadVersion(Format);
        return new(
            definition,
            SimilarityModel.Read(reader, definition),
            GprModel.Read(reader, definition),
            new(reader.ReadEnum<Combination>(), reader.ReadBool(), reader.ReadDouble(), reader.ReadDouble()),
            reader.ReadString());
    }

    public IMethodTracker NewTracker() => new FusionTracker(this, similarity.NewTracker(), process.NewTracker());

    public IMethodTracker ReadTracker(RecordReader reader) =>
        new FusionTracker(this, similarity.ReadTracker(reader), process.ReadTracker(reader));

    public void Write(RecordWriter writer)
    {
        writer.WriteInt(Format);
        similarity.Write(writer);
        process.Write(writer);
        writer.WriteEnum(rule.Combination);
        writer.WriteBool(rule.Bounded);
        writer.WriteDouble(rule.TypicalLife);
        writer.WriteDouble(rule.Spread);
        writer.WriteString(note);
    }

    /// <summary>Where only one of the two can answer, the answer is that one's.</summary>
    private Forecast? Conclude(BodyOfEvidence? references, GprPrediction? prediction, bool explain)
    {
        var matched = references is null ? null : similarity.Conclude(references, explain);
        var extrapolated = prediction is null ? null : process.Conclude(prediction, explain);
        if (matched is null || extrapolated is null)
        {
            return matched is null
                ? extrapolated
                : matched with { BeliefBound = safeByBelief ? new(references!.BeliefBound(definition.Risk), matched.Distribution) : null };
        }

        // Dempster's rule would side wholly with one of two sources that contradict each other, so then both are kept.
        var answer = rule.Combine(references!, matched, extrapolated);
        var distribution = answer.Contradicted
            ? RulDistribution.Mix([(matched.Distribution, 1), (extrapolated.Distribution, 1)])
            : answer.Lives(rule.TypicalLife).Distribution(rule.Spread);
        var bound = safeByBelief && !answer.Contradicted ? new BeliefBound(answer.BeliefBound(definition.Risk), distribution) : null;

        // The rule also sharpens away the width that a doubting source gave its own answer.
        var doubt = matched.Doubt ?? extrapolated.Doubt;
        if (doubt is not null && !answer.Contradicted)
        {
            distribution = Adjustment.Doubted(distribution);
        }

        var extrapolatedMean = extrapolated.Distribution.Capped(definition.Horizon).Mean;
        var evidence = !explain ? Evidence.None : new Evidence
        {
            Matches = matched.Evidence.Matches,
            Curves = extrapolated.Evidence.Curves,
            Figures =
            [
                new("mean_of_both", (references!.Weighted.Mean(definition.Horizon) + extrapolatedMean) / 2),
                new("belief_bound", answer.BeliefBound(definition.Risk)),
                new("conflict", answer.Belief.Conflict),
                new("gpr.mean", extrapolatedMean),
                .. extrapolated.Evidence.Figures.Select(figure => figure.Named($"gpr.{figure.Name}")),
                .. matched.Evidence.Figures.Select(figure => figure.Named($"similarity.{figure.Name}")),
            ],
        };
        return new(distribution, evidence)
        {
            Estimate = distribution.WithinInterval((matched.Estimate!.Value + extrapolatedMean) / 2, definition),
            BeliefBound = bound,
            Doubt = answer.Contradicted ? "The lives that it resembles and its own trend contradict each other." : doubt,
        };
    }

    private sealed class FusionTracker(FusionModel model, SimilarityTracker similarity, GprTracker process) : IMethodTracker
    {
        public void Observe(in Observation observation)
        {
            similarity.Observe(observation);
            process.Observe(observation);
        }

        public Forecast? Predict(bool explain) => model.Conclude(similarity.Match(), process.Extrapolate(), explain);

        public void Write(RecordWriter writer)
        {
            similarity.Write(writer);
            process.Write(writer);
        }
    }
}
