using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Methods.Matching;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Similarity;

/// <summary>Its distribution is the pignistic one, and its estimate the similarity-weighted mean, as the paper advises.</summary>
internal sealed class SimilarityModel(
    FleetDefinition definition, ReferenceLibrary library, Weighing weighing, double spread, IReadOnlyList<string> notes)
    : IMethodModel
{
    private const int Format = 1;

    private readonly bool safeByBelief = SimilaritySettings.ReadSafeByBelief(new SettingsReader(definition.Settings).Section(SimilarityMethod.Section));

    public IReadOnlyList<string> Notes => notes;

    public static SimilarityModel Read(RecordReader reader, FleetDefinition definition)
    {
        reader.ReadVersion(Format);
        return new(
            definition,
            ReferenceLibrary.Read(reader),
            Weighing.Read(reader),
            reader.ReadDouble(),
            reader.ReadList(reader.ReadString));
    }

    public SimilarityTracker NewTracker() => new(this, library);

    public SimilarityTracker ReadTracker(RecordReader reader) => new(this, library, reader);

    IMethodTracker IMethodModel.NewTracker() => NewTracker();

    IMethodTracker IMethodModel.ReadTracker(RecordReader reader) => ReadTracker(reader);

    /// <summary>Null where nothing was read, or where the asset has outlived every match since it was.</summary>
    public BodyOfEvidence? Match(Trajectory trajectory, double age) =>
        !trajectory.IsEmpty && Weighing.Shortlist(library.Search(trajectory, age)) is { } near ? weighing.Weigh(near, age) : null;

    public Forecast Conclude(BodyOfEvidence evidence, bool explain)
    {
        var distribution = evidence.Masses.Distribution(spread);
        return new(distribution, explain ? Explain(evidence) : Evidence.None)
        {
            Estimate = distribution.WithinInterval(evidence.Weighted.Mean(definition.Horizon), definition),
            BeliefBound = safeByBelief ? new(evidence.BeliefBound(definition.Risk), distribution) : null,
            Doubt = evidence.Unfamiliar ? Estimates.Unfamiliar : null,
        };
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteInt(Format);
        library.Write(writer);
        weighing.Write(writer);
        writer.WriteDouble(spread);
        writer.WriteList(notes, writer.WriteString);
    }

    private Evidence Explain(BodyOfEvidence evidence)
    {
        var mean = evidence.Weighted.Mean();
        return new()
        {
            Matches = Estimates.Heaviest(evidence.Neighbours, evidence.Shares),
            Figures =
            [
                new("weighted_mean", mean),
                new("pignistic_mean", evidence.Masses.Mean()),
                new("ignorance", evidence.Masses.Ignorance),
                new("belief_bound", evidence.BeliefBound(definition.Risk)),
                new("belief_of_reaching_mean", evidence.Belief(mean)),
                new("plausibility_of_reaching_mean", evidence.Plausibility(mean)),
            ],
        };
    }
}
