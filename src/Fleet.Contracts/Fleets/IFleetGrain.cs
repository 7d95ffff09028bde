using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;

namespace Fleet.Contracts;

/// <summary>One fleet, by name: its definition, its library and its models.</summary>
[Alias("fleet")]
internal interface IFleetGrain : IGrainWithStringKey
{
    Task<FleetView> CreateAsync(FleetSettings settings);

    /// <summary>Null where there is no such fleet.</summary>
    Task<FleetView?> FindAsync();

    /// <summary>Refused where the fleet is no longer at that revision.</summary>
    Task<FleetView> UpdateAsync(FleetSettings settings, long revision);

    /// <summary>Null unless that is the fleet as it stands, or one that is being restored in its place. It also wakes the fleet's upkeep.</summary>
    Task<FleetStamp?> FindStampAsync(FleetKey fleet);

    /// <summary>With the model that was live then, and its adaptation. Null where there was none, or it is not kept.</summary>
    Task<FleetStamp?> FindStampAtAsync(DateTimeOffset time);

    /// <summary>
    /// Ends the fleet at once, even where its record is damaged. Its records are then removed in the background.
    /// </summary>
    Task DeleteAsync();

    /// <summary>
    /// Waits a moment for the records of deleted and replaced fleets of this name to go, and says whether they have.
    /// </summary>
    Task<bool> PurgeAsync();

    /// <summary>Asks durably for a training whose model goes live, and returns the ticket with which to follow it.</summary>
    Task<long> TrainAsync();

    Task<TrainingState> FollowTrainingAsync(long ticket);

    /// <summary>Lets the rule by which the lives of the history end follow what its rows show, without waiting for the upkeep to do so.</summary>
    Task<FleetStamp> FollowHistoryAsync(FleetKey fleet, HistoryCounts counts);

    /// <summary>Makes a version live and pins it.</summary>
    Task<FleetView> PinAsync(int version);

    Task<FleetView> UnpinAsync();
}

/// <summary>What a user sets.</summary>
[GenerateSerializer, Immutable]
internal sealed record FleetSettings(FleetDefinition Definition, Dictionary<string, string> FileLayout);

/// <summary>A fleet as it stands.</summary>
/// <param name="Stamp">What its shards and assets go by.</param>
/// <param name="Settings">What the user set.</param>
/// <param name="Revision">Grows with each change of the settings.</param>
/// <param name="Created">When it was made.</param>
/// <param name="Models">The versions that are kept, oldest first.</param>
/// <param name="Pinned">Whether the live model is pinned.</param>
/// <param name="TrainingError">Why the last training gave no model, or empty.</param>
[GenerateSerializer, Immutable]
internal sealed record FleetView(
    FleetStamp Stamp, FleetSettings Settings, long Revision, DateTimeOffset Created, ModelEntry[] Models, bool Pinned, string TrainingError)
{
    /// <summary>Whether release 0.1 stored it, under which an asset was out of service after a failure.</summary>
    [Id(0)]
    public bool KeepsOut { get; init; }

    /// <summary>The generation with which a model last went live by a user's choice, or for a changed definition or an end that was taken back.</summary>
    [Id(1)]
    public long FreshSince { get; init; }

    public string Name => Stamp.Fleet.Name;

    /// <summary>What follows a failure, for the next training.</summary>
    public AfterFailure AfterFailure =>
        Settings.Definition.AfterFailure is var choice && choice == AfterFailure.FromData && KeepsOut ? AfterFailure.Out : choice;

    /// <summary>The definition that the prognoses follow: the live model's, until a changed one has been trained.</summary>
    public FleetDefinition LiveDefinition => Live?.Definition ?? Settings.Definition;

    public ModelEntry? Live => Array.Find(Models, model => model.Stored == Stamp.Model);
}

/// <summary>What a fleet knows of one of its models without opening it.</summary>
[GenerateSerializer, Immutable]
internal sealed record ModelEntry(
    StoredModel Stored,
    DateTimeOffset Created,
    FleetDefinition Definition,
    int FailedLives,
    int RemovedLives,
    string[] Notes,
    ModelScore? Backtest,
    bool WasLive = false,
    ModelScore? LiveScore = null,
    string DriftWarning = "")
{
    /// <summary>How many of the lives that it learned from were still running.</summary>
    [Id(0)]
    public int RunningLives { get; init; }

    /// <summary>Null where there is no doubt that holds for the whole fleet.</summary>
    [Id(1)]
    public ModelCaveat? Caveat { get; init; }

    /// <summary>Expected against actual failures, on the lives or the period held out of its training.</summary>
    [Id(2)]
    public WarningSummary? BacktestCount { get; init; }

    /// <summary>The same since it was trained, with what it has carried on from the models before it.</summary>
    [Id(3)]
    public WarningSummary? LiveCount { get; init; }

    /// <inheritdoc cref="Model.FollowsWear"/>
    [Id(4)]
    public bool FollowsWear { get; init; }

    /// <summary>The names of the components, each of which it has a model of or found too little for. Null in a fleet with none.</summary>
    [Id(5)]
    public string[]? Components { get; init; }

    /// <summary>Renewed or repaired where it has assets run on after a failure, and otherwise the default.</summary>
    [Id(6)]
    public AfterFailure AfterFailure { get; init; }

    /// <summary>Whether meters dated its library.</summary>
    [Id(7)]
    public bool HasMeters { get; init; }

    /// <summary>The components of which no life has failed, so that their prognoses are only a bound. Null where there is none.</summary>
    [Id(8)]
    public string[]? BoundComponents { get; init; }

    public bool RunsOn => AfterFailure is AfterFailure.Renewed or AfterFailure.Repaired;

    /// <summary>Whether a score or an adaptation by ended lives alone would mislead: they are the unlucky few, or of several components.</summary>
    public bool RestsOnSurvivors =>
        Components is not null || Caveat is { IsExtrapolated: true } || (!FollowsWear && RunningLives > FailedLives + RemovedLives);

    /// <summary>The component that a user means, whatever its capitals.</summary>
    public string ComponentNamed(string name) =>
        Components is null || Components.Contains(name) ? name : Array.Find(Components, own => own.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? name;
}

/// <summary>A doubt that holds for a model's whole fleet.</summary>
/// <param name="Text">In plain sentences.</param>
/// <param name="IsExtrapolated">Whether the mean rests on ages that no life has reached.</param>
/// <param name="IsBound">Whether no life has failed.</param>
/// <param name="UsualWindow">The time ahead for which to give the chance of failure where the user names none.</param>
[GenerateSerializer, Immutable]
internal sealed record ModelCaveat(string Text, bool IsExtrapolated, bool IsBound, double? UsualWindow)
{
    /// <summary>Of the models of a fleet's components, by name. It is a bound, or an extrapolation, only where all are.</summary>
    public static ModelCaveat? Of(IReadOnlyDictionary<string, Model> models)
    {
        var texts = models.Where(model => model.Value.Caveat is not null)
            .GroupBy(model => model.Value.Caveat!, model => model.Key)
            .Select(names => names.Count() == models.Count ? names.Key : $"{string.Join(", ", names)}: {names.Key}");
        var all = models.Values.ToList();
        return string.Join(' ', texts) is [_, ..] text
            ? new(text, all.TrueForAll(model => model.IsExtrapolated), all.TrueForAll(model => model.IsBound), all.Max(model => model.UsualWindow))
            : null;
    }
}

[GenerateSerializer, Immutable]
internal sealed record ModelScore(int Lives, double Rmse, double Coverage);

internal enum TrainingStep
{
    Reading,
    Learning,
    Ended,
}

/// <summary>How far a training has come. One that has ended has a model's version, or else an error.</summary>
[GenerateSerializer, Immutable]
internal sealed record TrainingState(TrainingStep Step, double Progress, int Version = 0, string Error = "");
