using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Manifests;

/// <summary>What the last training set out from, and why it gave no model if it gave none.</summary>
internal sealed record TrainingAttempt(DateTimeOffset Ended, FleetDefinition Definition, ulong LibraryDigest, long Lives, string Error)
{
    /// <inheritdoc cref="IndexCounts.Attributes"/>
    public long Attributes { get; init; }

    /// <summary>The library's, summed over its lives. Release 0.1 did not keep it.</summary>
    public double? TimeAtRisk { get; init; }
}

/// <summary>The answer to every request for a training up to this ticket: a model's version, or else an error.</summary>
internal sealed record TrainingAnswer(long Ticket, int Version, string Error);

/// <summary>From this time on, the prognoses came from this model with this adaptation. Version 0 is no model.</summary>
internal sealed record LiveChange(DateTimeOffset Time, int Version, Adjustment Adaptation);

/// <summary>What a fleet keeps of itself. Lives and models are records of their own, which it only names.</summary>
internal sealed record FleetManifest(FleetStamp Stamp, DateTimeOffset Created, FleetSettings Settings)
{
    private const int ModelsKept = 20;
    private const int LiveChangesKept = 200;

    public long Revision { get; init; } = 1;

    public ModelEntry[] Models { get; init; } = [];

    /// <summary>The last version that was given out. None is given twice.</summary>
    public int LastVersion { get; init; }

    public bool Pinned { get; init; }

    /// <summary>The ticket of the last request for a training.</summary>
    public long Requested { get; init; }

    public TrainingAnswer Answered { get; init; } = new(0, 0, "");

    public TrainingAttempt? LastAttempt { get; init; }

    /// <summary>The running score of the live model, and of those that it followed without a user's doing.</summary>
    public LiveCalibration Calibration { get; init; } = LiveCalibration.Initial;

    /// <summary>Expected against actual failures under the models that the live one followed without a user's doing.</summary>
    public WarningSummary? EarlierCount { get; init; }

    /// <summary>The lives that were scored under the live model, each by its fingerprint mixed with its end. Release 0.1 kept the fingerprint alone.</summary>
    public long[] ScoredLives { get; init; } = [];

    /// <summary>Models whose records may exist, and that nothing needs.</summary>
    public StoredModel[] Garbage { get; init; } = [];

    /// <summary>The id of the backup that it was restored from, or empty.</summary>
    public string RestoredFrom { get; init; } = "";

    /// <inheritdoc cref="FleetView.KeepsOut"/>
    public bool KeepsOut { get; init; }

    /// <inheritdoc cref="FleetView.FreshSince"/>
    public long FreshSince { get; init; }

    /// <summary>The oldest first. Release 0.1 kept none.</summary>
    public LiveChange[] LiveChanges { get; init; } = [];

    public ModelEntry? Live => Array.Find(Models, model => model.Stored == Stamp.Model);

    public HistoryEnding Ending => Stamp.Ending ?? HistoryEnding.Initial;

    public bool TrainingIsRequested => Requested > Answered.Ticket;

    public FleetView View => new(Stamp, Settings, Revision, Created, Models, Pinned, LastAttempt?.Error ?? "") { KeepsOut = KeepsOut, FreshSince = FreshSince };

    /// <summary>Notes the time, where the live model or its adaptation is another than before.</summary>
    public FleetManifest ChangedFrom(FleetStamp before, DateTimeOffset now) => (before.Model, before.Adaptation) == (Stamp.Model, Stamp.Adaptation)
        ? this
        : this with { LiveChanges = [.. LiveChanges.TakeLast(LiveChangesKept - 1), new(now, Stamp.Model?.Version ?? 0, Stamp.Adaptation)] };

    /// <summary>
    /// With the model that was live at a time, or null where there was none or it is not kept. Before the changes that are kept, that is taken to be the
    /// last one trained by then that has ever been live.
    /// </summary>
    public FleetStamp? StampAt(DateTimeOffset time)
    {
        var change = Array.FindLast(LiveChanges, known => known.Time <= time);
        var model = Array.FindLast(Models, kept => change is null ? kept.WasLive && kept.Created <= time : kept.Stored.Version == change.Version);
        var adaptation = change?.Adaptation ?? (LiveChanges is [] && model == Live ? Stamp.Adaptation : Adjustment.None);
        return model is null ? null : Stamp with { Model = model.Stored, Adaptation = adaptation, RunsOn = model.RunsOn };
    }

    /// <summary>Models know ages on one time axis only, so a change of axis drops them all.</summary>
    public FleetManifest With(FleetSettings settings)
    {
        var axis = settings.Definition.TimeAxis;
        var changed = this with { Settings = settings, Revision = Revision + 1, Stamp = Stamp with { TimeAxis = axis } };
        changed = changed.With(DownsamplingRule.Of(settings.Definition));
        changed = changed.With(Settings.Definition.Direction == settings.Definition.Direction ? Ending : Ending with { Direction = Direction.FromData });
        return axis == Stamp.TimeAxis ? changed : changed.WithLive(null) with
        {
            Models = [],
            Pinned = false,
            Garbage = [.. Garbage, .. Models.Select(model => model.Stored)],
        };
    }

    /// <summary>With the rule by which the lives of the history end as its rows call for it. It is the very same where that changes nothing.</summary>
    public FleetManifest With(HistoryCounts history) => history.EndedByRule == 0 ? this : With(Ending with
    {
        HasEvents = history.WithEvents > 0,
        Direction = history is { StartingBelow: > 0, StartingAbove: > 0 }
            ? EndingRule.DirectionOf(history.StartingBelow, history.StartingAbove)
            : Direction.FromData,
    });

    /// <summary>Adds a version, and lets the oldest go that are past the number kept and not live.</summary>
    public FleetManifest With(ModelEntry added)
    {
        var dropped = Models.SkipLast(ModelsKept - 1).Where(model => model.Stored != Stamp.Model).ToList();
        return this with
        {
            Models = [.. Models.Except(dropped), added],
            Garbage = [.. Garbage.Where(model => model != added.Stored), .. dropped.Select(model => model.Stored)],
        };
    }

    /// <summary>Makes a model live, with no adaptation and a score that starts afresh.</summary>
    public FleetManifest WithLive(StoredModel? live) => (this with
    {
        Stamp = Stamp with { Generation = Stamp.Generation + 1, Model = live, RunsOn = Array.Exists(Models, model => model.Stored == live && model.RunsOn) },
        FreshSince = Stamp.Generation + 1,
    }).WithoutScores();

    /// <summary>With no adaptation, and with every life that has ended since the training waiting to be scored.</summary>
    public FleetManifest WithoutScores() => (this with { ScoredLives = [], EarlierCount = null }).WithCount(null).With(LiveCalibration.Initial);

    /// <summary>Makes a model live by itself, with the scores that it carries on from the one before.</summary>
    public FleetManifest SucceededBy(ModelEntry successor)
    {
        var count = Live?.LiveCount is { } counted && HasLearnedLittle(successor, counted.Actual) ? counted : null;
        return (WithLive(successor.Stored) with { EarlierCount = count, FreshSince = FreshSince }).WithCount(null).With(CalibrationFor(successor));
    }

    /// <summary>
    /// What a model that goes live by itself starts from. A drift takes more failures to show than lie between two trainings,
    /// so a successor that has learned little that is new carries on. One that may have learned the drift starts afresh, or it
    /// would be corrected twice. A lengthening is never carried on, since that mistake would let assets fail.
    /// </summary>
    public LiveCalibration CalibrationFor(ModelEntry successor) =>
        HasLearnedLittle(successor, Calibration.Failures) && Calibration.Adaptation.Factor <= 1 && !successor.RestsOnSurvivors
            ? Calibration
            : LiveCalibration.Initial;

    /// <summary>Records expected against actual failures in the time at risk since the live model was trained.</summary>
    public FleetManifest WithCount(WarningSummary? since) => WithLiveEntry(model => model with { LiveCount = WarningSummary.Sum(EarlierCount, since) });

    /// <summary>Records the live model's score. Where its adaptation has changed, every prognosis must be made again.</summary>
    public FleetManifest With(LiveCalibration calibration)
    {
        var score = calibration is { Rmse: { } rmse, Coverage: { } coverage } ? new ModelScore(calibration.Failures, rmse, coverage) : null;
        var stamp = calibration.Adaptation == Stamp.Adaptation ? Stamp : Stamp with { Generation = Stamp.Generation + 1, Adaptation = calibration.Adaptation };
        return (this with { Calibration = calibration, Stamp = stamp }).WithLiveEntry(model => model with { WasLive = true, LiveScore = score });
    }

    private FleetManifest With(HistoryEnding ending) => ending.With(Settings.Definition) is var next && next != Ending
        ? this with { Stamp = Stamp with { Generation = Stamp.Generation + 1, Ending = next with { Since = Stamp.Generation + 1 } } }
        : this;

    /// <summary>Whether a life is full depends on it, so the prognoses are made again.</summary>
    private FleetManifest With(DownsamplingRule? rule) =>
        rule == Stamp.Downsampling ? this : this with { Stamp = Stamp with { Generation = Stamp.Generation + 1, Downsampling = rule } };

    private bool HasLearnedLittle(ModelEntry successor, double failuresScored) =>
        Live is { } live && 4 * Math.Abs(successor.FailedLives - live.FailedLives) <= successor.FailedLives && 2 * failuresScored <= successor.FailedLives;

    /// <summary>The warning of the calibration goes first, as it says how the prognoses were adapted.</summary>
    private FleetManifest WithLiveEntry(Func<ModelEntry, ModelEntry> change)
    {
        ModelEntry Warned(ModelEntry model) =>
            model with { DriftWarning = Calibration.Warning ?? (model.LiveCount is { } count ? LiveCount.Warning(count) : null) ?? "" };
        return this with { Models = Array.ConvertAll(Models, model => model.Stored == Stamp.Model ? Warned(change(model)) : model) };
    }
}
