using System.Diagnostics;
using Fleet.Contracts;
using Fleet.Contracts.Hosting;
using Fleet.Grains.Manifests;
using Fleet.Grains.Models;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Planning;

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

    /// <summary>Once it has ended with an attempt, the counts that it set out from.</summary>
    public IndexCounts? Counts { get; private set; }

    public async Task RunAsync()
    {
        var begun = Stopwatch.GetTimestamp();
        using var activity = Instruments.Activities.StartActivity("training")?.SetTag("fleet", start.Stamp.Fleet.Name);
        if (Requested)
        {
            silo.Logger.TrainingRequested(start.Stamp.Fleet.Name);
        }

        var index = silo.IndexOf(start.Stamp);
        var counts = await index.CatchUpWithHistoryAsync(
            async history => (await keeper.ChangeAsync(start.Stamp.Fleet, manifest => manifest.With(history))).Stamp, cancellation);
        var library = await Library.ListAsync(index, Definition, start.View.AfterFailure, silo.Now, cancellation);
        var obstacle = counts.History.Obstacle ?? IndexCounts.Sum((await index.SyncAsync()).Select(shard => shard.Counts)).History.Obstacle;
        if (obstacle is not null)
        {
            await keeper.ChangeAsync(start.Stamp.Fleet, manifest => Requested ? manifest with { Answered = new(Ticket, 0, obstacle) } : manifest);
            return;
        }

        var sample = await Task.Run(() => LifeSampler.Sample(library.AtRisk.Lives, Library.MostLivesTrained));
        using var read = await library.Reader.ReadAsync(sample, silo, share => state = new(TrainingStep.Reading, share), cancellation);
        var champion = !Requested && start.Live?.Definition.SameAs(Definition) == true ? await silo.Models.FindAsync(start.Stamp) : null;
        champion = champion is not null && await Task.Run(() => library.HasLostEndsOf(champion)) ? null : champion;
        state = new(TrainingStep.Learning, 0);
        var (candidate, error) = await read.UseAsync(() => TryLearn(read.Lives, library, champion), cancellation);
        var entry = candidate is null ? null : await StoreAsync(candidate, read, library.AtRisk.Lives);
        var attempt = new TrainingAttempt(silo.Now, Definition, counts.LibraryDigest, counts.Lives, error)
        {
            Attributes = counts.Attributes,
            TimeAtRisk = library.TotalTimeAtRisk,
        };
        var ended = await keeper.ChangeAsync(start.Stamp.Fleet, manifest =>
            Conclude(manifest, attempt, entry, candidate?.Comparison));
        Counts = counts;
        SiloMetrics.Trained(begun, gaveModel: entry is not null, wentLive: ended.Stamp.Model == entry?.Stored);
        if (entry is not null)
        {
            silo.Logger.ModelTrained(start.Stamp.Fleet.Name, entry.Stored.Version, ended.Stamp.Model == entry.Stored);
        }

        await silo.IndexOf(ended.Stamp).SyncAsync();
    }

    private static Dictionary<LifeId, double> SeenBy(LiveModel model, List<Life> lives) =>
        (from life in lives let age = model.KnownAge(life.Id) where age is not null select (life.Id, age.Value)).ToDictionary();

    /// <summary>One component in several will seem worse by chance, so the new models are held back only where most are.</summary>
    private static ModelComparison Together(IEnumerable<string> components, ModelComparison[] each) => each is [var only] ? only : new(
        2 * each.Count(one => one.NoWorse) >= each.Length, string.Join(' ', components.Zip(each, (name, one) => $"{name}: {one.Reason}")));

    /// <summary>The champion is the live model, where the new one must prove itself against it.</summary>
    private (TrainedModel? TrainedModel, string Error) TryLearn(List<Life> lives, Library library, LiveModel? champion)
    {
        try
        {
            var job = new TrainingJob(share => state = new(TrainingStep.Learning, Math.Max(share, state.Progress)), cancellation);
            var (components, own) = (library.Components, lives.ToLookup(life => life.Id.Component));
            var (models, notes) = ComponentModels.Train(Definition, components, lives, library.AtRisk.Rules, job.Part(0, 0.55));
            T[] ForEach<T>(TrainingJob whole, Func<string, Model, TrainingJob, T> work) =>
                [.. models.Select((model, index) => work(model.Key, model.Value, whole.Part((double)index / models.Count, (index + 1.0) / models.Count)))];

            var replays = ForEach(job.Part(0.55, 0.6), (name, model, part) => (Name: name, Replay: LibraryReplay.Of(model, [.. own[name]], part)));
            var backtests = ForEach(job.Part(0.6, champion is null ? 1 : 0.8), (name, model, part) => Backtest.Summarize(model, [.. own[name]], part));
            var comparison = champion is null ? null : Together(models.Keys, ForEach(job.Part(0.8, 1), (name, model, part) =>
                champion.For(name) is { } live && (name.Length > 0 || live.Components.Count == 0) && live.Model.Rules.AfterFailure == model.Rules.AfterFailure
                    ? ModelComparison.Run(live.Model, model, [.. own[name]], SeenBy(champion, lives), part)
                    : new(true, "The live model divides the lives in another way, so the two cannot be compared.")));
            var stored = new LiveModel(0, models.Values.First(), library.KnownAges(), components is [""] ? backtests[0] : null)
            {
                RecordsEnd = library.RecordsEnd,
                Replays = replays.Where(one => one.Replay is not null).ToDictionary(one => one.Name, one => one.Replay!),
                Components = components.Where(name => name.Length > 0).ToDictionary(name => name, models.GetValueOrDefault),
            };
            var count = backtests.Select(backtest => backtest?.Warnings).Aggregate(WarningSummary.Sum);
            return (new(stored, ModelRecords.Split(stored), [.. library.AtRisk.Notes, .. notes], ModelCaveat.Of(models), count, comparison), "");
        }
        catch (FleetException lack)
        {
            return (null, lack.Message);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && !HeapBudget.IsShortage(error))
        {
            // The same library would fail again, so this is an answer and not a cause to retry.
            silo.Logger.TrainingFailed(error, start.Stamp.Fleet.Name);
            return (null, $"The method {Definition.Method} failed on this library: {error.Message} Try another method.");
        }
    }

    private async Task<ModelEntry> StoreAsync(TrainedModel candidate, LeasedLives read, IReadOnlyList<Life> library)
    {
        var reserved = await keeper.ChangeAsync(start.Stamp.Fleet, manifest =>
        {
            cancellation.ThrowIfCancellationRequested();
            var pending = new StoredModel(manifest.LastVersion + 1, RecordStore.NewId(), candidate.Parts.Length);
            return manifest with { LastVersion = pending.Version, Garbage = [.. manifest.Garbage, pending] };
        });
        var stored = reserved.Garbage[^1];
        await silo.Store.WriteModelAsync(start.Stamp.Fleet, stored, candidate.Parts);
        var (lives, isSample) = (read.Lives, library.Count > Library.MostLivesTrained || read.IsSample);
        string[] shortfall = lives.Count == library.Count ? [] :
        [
            FormattableString.Invariant($"It learned from {lives.Count} of the library's {library.Count} lives: ")
                + (isSample ? "a sample that keeps failures first, and is weighted to stand for all." : "the others are damaged, or were just revised."),
        ];
        string[] notes = [.. candidate.Comparison is { } comparison ? [comparison.Reason] : Array.Empty<string>(), .. shortfall, .. read.Notes];
        notes = [.. notes, .. candidate.Notes, .. await EarlierImports.NotesAsync(start, silo.IndexOf(start.Stamp), lives)];
        var score = candidate.Live.Backtest is { Lives: > 0 } backtest ? new ModelScore(backtest.Lives, backtest.Rmse, backtest.Coverage) : null;
        var ids = lives.Select(life => life.Id).ToHashSet();
        var learned = isSample ? library : [.. library.Where(life => ids.Contains(life.Id))];
        string[] bound = [.. candidate.Live.Components.Where(one => one.Value is { IsBound: true }).Select(one => one.Key)];
        int Count(Func<Life, bool> chosen) => (int)Math.Min(Math.Round(LifeSampler.Total(learned.Where(chosen))), int.MaxValue / 4);
        return new(stored, silo.Now, Definition, Count(life => life.Failed), Count(life => !life.Failed && !life.IsRunning), notes, score)
        {
            RunningLives = Count(life => life.IsRunning),
            Caveat = candidate.Caveat,
            FollowsWear = candidate.Live.Model.FollowsWear,
            BacktestCount = candidate.Count,
            Components = candidate.Live.Components.Count > 0 ? [.. candidate.Live.Components.Keys] : null,
            BoundComponents = bound.Length > 0 ? bound : null,
            AfterFailure = candidate.Live.Model.Rules.AfterFailure is var choice && choice != AfterFailure.Out ? choice : AfterFailure.FromData,
            HasMeters = candidate.Live.Model.Rules.HasMeters,
        };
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

    private sealed record TrainedModel(LiveModel Live, byte[][] Parts, string[] Notes, ModelCaveat? Caveat, WarningSummary? Count, ModelComparison? Comparison);
}
