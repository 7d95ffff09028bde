using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Methods.Matching;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.FuzzySimilarity;

/// <summary>Its estimate is the papers' weighted mean, and its distribution that of the same weighted lives, blurred.</summary>
internal sealed class FuzzyModel(
    FleetDefinition definition,
    SegmentMatcher matcher,
    OnsetDetector detector,
    FuzzyWeighing weighing,
    double spread,
    IReadOnlyList<string> notes) : IMethodModel
{
    private const int Format = 1;

    public IReadOnlyList<string> Notes => notes;

    public SegmentMatcher Matcher => matcher;

    public OnsetDetector Detector => detector;

    public IndicatorRange? Limits { get; } = Settings(definition).Limits;

    public static FuzzyModel Read(RecordReader reader, FleetDefinition definition)
    {
        reader.ReadVersion(Format);
        return new(
            definition,
            new SegmentMatcher(ReferenceLibrary.Read(reader), Settings(definition)),
            OnsetDetector.Read(reader),
            FuzzyWeighing.Read(reader),
            reader.ReadDouble(),
            reader.ReadList(reader.ReadString));
    }

    public IMethodTracker NewTracker() => new FuzzyTracker(this);

    public IMethodTracker ReadTracker(RecordReader reader) => new FuzzyTracker(this, reader);

    public Forecast? Conclude(List<Neighbour> neighbours, double age, double onset, bool explain)
    {
        if (FuzzyWeighing.Shortlist(neighbours) is not { } nearest)
        {
            return null;
        }

        var answer = weighing.Weigh(nearest, age, definition.Horizon);
        var distribution = answer.Lives.Distribution(spread);
        var evidence = !explain ? Evidence.None : new Evidence
        {
            Matches = Estimates.Heaviest(nearest, answer.Shares),
            Figures =
            [
                new("weighted_mean", answer.Estimate),
                new("onset_age", onset),
                new("least_difference", nearest.Min(neighbour => neighbour.Distance)),
                new("effective_references", 1 / answer.Shares.Sum(share => share * share)),
            ],
        };
        return new(distribution, evidence)
        {
            Estimate = distribution.WithinInterval(answer.Estimate, definition),
            Doubt = answer.Unfamiliar ? Estimates.Unfamiliar : null,
        };
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteInt(Format);
        matcher.Library.Write(writer);
        detector.Write(writer);
        weighing.Write(writer);
        writer.WriteDouble(spread);
        writer.WriteList(notes, writer.WriteString);
    }

    private static FuzzySettings Settings(FleetDefinition definition) =>
        FuzzySettings.Read(new SettingsReader(definition.Settings).Section(FuzzySimilarityMethod.Section));
}

/// <summary>Keeps one window's worth of readings, and watches for the onset of a fault.</summary>
internal sealed class FuzzyTracker(FuzzyModel model) : IMethodTracker
{
    private readonly Trajectory trajectory = model.Matcher.Library.NewTrajectory();
    private OnsetState onset;
    private double age;
    private bool pastLimit;

    public FuzzyTracker(FuzzyModel model, RecordReader reader)
        : this(model)
    {
        trajectory.Restore(reader);
        onset = OnsetState.Read(reader);
        age = reader.ReadDouble();
        pastLimit = reader.ReadBool();
    }

    public void Observe(in Observation observation)
    {
        age = observation.Age;
        model.Matcher.Library.Add(trajectory, observation);
        onset = model.Detector.Step(onset, age, observation.Indicator);
        pastLimit = double.IsNaN(observation.Indicator) ? pastLimit : model.Limits?.IsReached(observation.Indicator) ?? false;
    }

    /// <summary>Every reference's nearest segment. None until a fault is found.</summary>
    public List<Neighbour> Search() => onset.Detected && !trajectory.IsEmpty ? model.Matcher.Search(trajectory, age) : [];

    public Forecast? Predict(bool explain) => pastLimit
        ? new(RulDistribution.At(0), Evidence.None) { Doubt = "The indicator reads past a limit, but no failure is recorded." }
        : model.Conclude(Search(), age, onset.Onset, explain);

    public void Write(RecordWriter writer)
    {
        trajectory.Write(writer);
        onset.Write(writer);
        writer.WriteDouble(age);
        writer.WriteBool(pastLimit);
    }
}
