using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Manifests;

/// <summary>What the last training set out from, and why it gave no model if it gave none.</summary>
internal sealed record TrainingAttempt(DateTimeOffset Ended, FleetDefinition Definition, ulong LibraryDigest, long Lives, string Error);

/// <summary>The answer to every request for a training up to this ticket: a model's version, or else an error.</summary>
internal sealed record TrainingAnswer(long Ticket, int Version, string Error);

/// <summary>What a fleet keeps of itself. Lives and models are records of their own, which it only names.</summary>
internal sealed record FleetManifest(FleetStamp Stamp, DateTimeOffset Created, FleetSettings Settings)
{
    private const int ModelsKept = 20;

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

    /// <summary>The fingerprints of the lives that were scored under the live model.</summary>
    public long[] ScoredLives { get; init; } = [];

    /// <summary>Models whose records may exist, and that nothing needs.</summary>
    public StoredModel[] Garbage { get; init; } = [];

    /// <summary>The id of the backup that it was restored from, or empty.</summary>
    public string RestoredFrom { get; init; } = "";

    public ModelEntry? Live => Array.Find(Models, model => model.Stored == Stamp.Model);

    public bool TrainingIsRequested => Requested > Answered.Ticket;

    public FleetView View => new(Stamp, Settings, Revision, Created, Models, Pinned, LastAttempt?.Error ?? "");

    /// <summary>Models know ages on one time axis only, so a change of axis drops them all.</summary>
    public FleetManifest With(FleetSettings settings)
    {
        var axis = settings.Definition.TimeAxis;
        var changed = this with { Settings = settings, Revision = Revision + 1, Stamp = Stamp with { TimeAxis = axis } };
        return axis == Stamp.TimeAxis ? changed : changed.WithLive(null) with
        {
            Models = [],
            Pinned = false,
            Garbage = [.. Garbage, .. Models.Select(model => model.Stored)],
        };
    }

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
        Stamp = Stamp with { Generation = Stamp.Generation + 1, Model = live },
        ScoredLives = [],
    }).With(LiveCalibration.Initial);

    /// <summary>
    /// What a model that goes live by itself starts from. A drift takes more failures to show than lie between two trainings,
    /// so a successor that has learned little that is new carries on. One that may have learned the drift starts afresh, or it
    /// would be corrected twice. A lengthening is never carried on, since that mistake would let assets fail.
    /// </summary>
    public LiveCalibration CalibrationFor(ModelEntry successor) =>
        Live is { } live
        && 4 * Math.Abs(successor.FailedLives - live.FailedLives) <= successor.FailedLives
        && 2 * Calibration.Failures <= successor.FailedLives
        && Calibration.Adaptation.Factor <= 1
            ? Calibration
            : LiveCalibration.Initial;

    /// <summary>Records the live model's score. Where its adaptation has changed, every prognosis must be made again.</summary>
    public FleetManifest With(LiveCalibration calibration)
    {
        var score = calibration is { Rmse: { } rmse, Coverage: { } coverage } ? new ModelScore(calibration.Failures, rmse, coverage) : null;
        return this with
        {
            Calibration = calibration,
            Stamp = calibration.Adaptation == Stamp.Adaptation
                ? Stamp
                : Stamp with { Generation = Stamp.Generation + 1, Adaptation = calibration.Adaptation },
            Models = Array.ConvertAll(Models, model => model.Stored == Stamp.Model
                ? model with { WasLive = true, LiveScore = score, DriftWarning = calibration.Warning ?? "" }
                : model),
        };
    }
}
