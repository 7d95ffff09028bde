using System.Diagnostics;
using Fleet.Contracts;
using Fleet.Contracts.Hosting;
using Fleet.Grains.Manifests;
using Fleet.Grains.Models;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Preparation;

namespace Fleet.Grains.Trainings;

/// <summary>
/// One training, from the library to a stored model. Only its request is durable: after a crash it starts again, and gives
/// the same model.
/// </summary>
internal sealed class Training(ManifestKeeper keeper, SiloServices silo, CancellationToken cancellation)
{
    private readonly FleetManifest start = keeper.Current;
    private readonly int loadsAtStart = keeper.Loads;
    private volatile TrainingState state = new(TrainingStep.Reading, 0);

    /// <summary>Whether a user asked for it.</summary>
    public bool Requested => start.TrainingIsRequested;

    public long Ticket => start.Requested;

    public TrainingState State => state;

    public FleetDefinition Definition => start.Settings.Definition;

    public async Task RunAsync()
    {
        var begun = Stopwatch.GetTimestamp();
        using var activity = Instruments.Activities.StartActivity("training")?.SetTag("fleet", start.Stamp.Fleet.Name);
        if (Requested)
        {
            silo.Logger.TrainingRequested(start.Stamp.Fleet.Name);
        }

        var index = silo.IndexOf(start.Stamp);
        await index.CatchUpWithWritesAsync(cancellation);
        var counts = IndexCounts.Sum((await index.SyncAsync()).Select(shard => shard.Counts));
        var library = new Library(index);
        var entries = await library.ListAsync();
        var sample = entries.OrderBy(entry => entry.Id.Fingerprint).Take(Library.MostLivesTrained).ToList();
        var lives = await library.ReadAsync(sample, Definition, share => state = new(TrainingStep.Reading, share), cancellation);
        var champion = !Requested && start.Live?.Definition.SameAs(Definition) == true ? await silo.Models.FindAsync(start.Stamp) : null;
        state = new(TrainingStep.Learning, 0);
        var (candidate, error) = await silo.Limiter.TrainAsync(() => TryLearn(lives, entries, champion), cancellation);
        var entry = candidate is null ? null : await StoreAsync(candidate, lives, entries.Count);
        var attempt = new TrainingAttempt(silo.Now, Definition, counts.LibraryDigest, counts.Lives, error);
        var ended = await keeper.ChangeAsync(start.Stamp.Fleet, manifest =>
            Conclude(manifest, attempt, entry, candidate?.Comparison));
        SiloMetrics.Trained(begun, gaveModel: entry is not null, wentLive: ended.Stamp.Model == entry?.Stored);
        if (entry is not null)
        {
            silo.Logger.ModelTrained(start.Stamp.Fleet.Name, entry.Stored.Version, ended.Stamp.Model == entry.Stored);
        }

        await silo.IndexOf(ended.Stamp).SyncAsync();
    }

    private static HashSet<LifeId> SeenBy(LiveModel model, List<Life> lives) =>
        [.. lives.Select(life => life.Id).Where(id => model.KnownLives.Contains(id.Fingerprint))];

    /// <summary>The champion is the live model, where the new one must prove itself against it.</summary>
    private (TrainedModel? TrainedModel, string Error) TryLearn(List<Life> lives, List<LibraryEntry> entries, LiveModel? champion)
    {
        try
        {
            var job = new TrainingJob(share => state = new(TrainingStep.Learning, Math.Max(share, state.Progress)), cancellation);
            var model = Model.Train(new TrainingSet(Definition, lives), job.Part(0, 0.6));
            var backtest = Backtest.Summarize(model, lives, job.Part(0.6, champion is null ? 1 : 0.8));
            var comparison = champion is null ? null : ModelComparison.Run(champion.Model, model, lives, SeenBy(champion, lives).ToDictionary(id => id, _ => double.PositiveInfinity), job.Part(0.8, 1));
            var parts = ModelRecords.Split(model, entries.Select(entry => entry.Id.Fingerprint), backtest);
            var score = backtest is null ? null : new ModelScore(backtest.Lives, backtest.Rmse, backtest.Coverage);
            return (new(parts, [.. model.Notes], score, comparison), "");
        }
        catch (FleetException lack)
        {
            return (null, lack.Message);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            // The same library would fail again, so this is an answer and not a cause to retry.
            silo.Logger.TrainingFailed(error, start.Stamp.Fleet.Name);
            return (null, $"The method {Definition.Method} failed on this library: {error.Message} Try another method.");
        }
    }

    private async Task<ModelEntry> StoreAsync(TrainedModel candidate, List<Life> lives, int inLibrary)
    {
        var reserved = await keeper.ChangeAsync(start.Stamp.Fleet, manifest =>
        {
            cancellation.ThrowIfCancellationRequested();
            var pending = new StoredModel(manifest.LastVersion + 1, RecordStore.NewId(), candidate.Parts.Length);
            return manifest with { LastVersion = pending.Version, Garbage = [.. manifest.Garbage, pending] };
        });
        var stored = reserved.Garbage[^1];
        await silo.Store.WriteModelAsync(start.Stamp.Fleet, stored, candidate.Parts);
        string[] shortfall = lives.Count == inLibrary ? [] :
        [
            FormattableString.Invariant($"It learned from {lives.Count} of the library's {inLibrary} lives: ")
                + (inLibrary > Library.MostLivesTrained || Library.IsFull(lives) ? "a random sample." : "the others are damaged, or were just revised."),
        ];
        var failed = lives.Count(life => life.Failed);
        string[] notes = [.. candidate.Comparison is { } comparison ? [comparison.Reason] : Array.Empty<string>(), .. shortfall, .. candidate.Notes];
        return new(stored, silo.Now, Definition, failed, lives.Count - failed, notes, candidate.Backtest);
    }

    private FleetManifest Conclude(FleetManifest manifest, TrainingAttempt attempt, ModelEntry? entry, ModelComparison? comparison)
    {
        cancellation.ThrowIfCancellationRequested();
        if (entry is not null && keeper.Loads != loadsAtStart)
        {
            throw new RefusalException(Refusal.Conflict, "Another activation of the fleet may have taken the new model for garbage.");
        }

        manifest = manifest with
        {
            LastAttempt = attempt,
            Answered = Requested ? new(Ticket, entry?.Stored.Version ?? 0, attempt.Error) : manifest.Answered,
        };
        return entry is null ? manifest : RetrainPolicy.Promote(manifest, entry, Requested, comparison);
    }

    private sealed record TrainedModel(byte[][] Parts, string[] Notes, ModelScore? Backtest, ModelComparison? Comparison);
}
