using Fleet.Contracts;
using Fleet.Grains.Manifests;
using Fleet.Prognostics;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Trainings;

/// <summary>
/// Scores the live model on the assets' lives that have ended since it was trained, and adapts its prognoses where they have drifted.
/// A prognosis depends on the model and the readings alone, so replaying a life gives the prognoses that were made for it.
/// </summary>
internal sealed class LiveScoring(ManifestKeeper keeper, SiloServices silo)
{
    private const int LivesAtOnce = 1000;

    private UnscoredLives? unscored;

    /// <summary>Scores some of the lives that wait, each exactly once, and says whether that was all of them.</summary>
    public async Task<bool> RunAsync(IndexCounts counts, CancellationToken cancellation)
    {
        // What was known is kept only once it is up to date again.
        (var start, var known, unscored) = (keeper.Current, unscored, null);
        if (start.Live is not { RestsOnSurvivors: false } || HasLearnedAll(start, counts) || await silo.Models.FindAsync(start.Stamp) is not { } live)
        {
            return true;
        }

        var (index, now) = (silo.IndexOf(start.Stamp), silo.Now);
        unscored = await Task.Run(async () => known is not null && await known.TryFollowAsync(index, live, start.ScoredLives, now, cancellation)
            ? known
            : await UnscoredLives.ListAsync(index, live, start.ScoredLives, now, cancellation));
        if (unscored is null)
        {
            // No single score can be taken out, so all are made again.
            await keeper.ChangeAsync(start.Stamp.Fleet, manifest => manifest.Stamp.Model == start.Stamp.Model ? manifest.WithoutScores() : manifest);
            return false;
        }

        var waiting = unscored.InOrder();
        var reader = new LifeReader(index, live.Model.Definition, waiting.Take(LivesAtOnce).Select(one => one.Record));
        var first = waiting.Take(LivesAtOnce).Select(one => one.Life).ToList();
        var taken = first.Take(Math.Max(reader.CountFitting(first, silo.Store.Budget.RoomForLives(silo.Now)), 1)).ToList();
        if (taken.Count == 0)
        {
            return true;
        }

        using var read = await reader.ReadAsync(taken, silo, _ => { }, cancellation);
        var next = await read.UseAsync(
            () => read.Lives.Aggregate(start.Calibration, (state, life) => Score(state, live.Model, life, silo, cancellation)), cancellation);
        var ended = await keeper.ChangeAsync(start.Stamp.Fleet, manifest => manifest.Stamp.Generation == start.Stamp.Generation
            && manifest.ScoredLives.Length == start.ScoredLives.Length
                ? manifest.With(next) with { ScoredLives = [.. manifest.ScoredLives, .. taken.Select(UnscoredLives.KeyOf)] }
                : manifest);
        if (ended.Stamp.Adaptation != start.Stamp.Adaptation && ended.Calibration.Warning is { } warning)
        {
            silo.Logger.Drifting(start.Stamp.Fleet.Name, warning);
        }

        return waiting.Count == taken.Count;
    }

    /// <summary>Whether the live model comes from the last training, and the library is still that which it learned from.</summary>
    private static bool HasLearnedAll(FleetManifest manifest, IndexCounts counts) =>
        manifest is { LastAttempt: { Error: "" } last, ScoredLives: [] } && last.LibraryDigest == counts.LibraryDigest && manifest.Live == manifest.Models[^1];

    private static LiveCalibration Score(LiveCalibration state, Model model, Life life, SiloServices silo, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return state.Score(model, life).Next;
        }
        catch (Exception error) when (!HeapBudget.IsShortage(error))
        {
            // It would fail again, and must not hold up the lives after it.
            silo.Logger.MethodFailed(error, life.Id.ToString().ReplaceLineEndings(" "));
            return state;
        }
    }
}
