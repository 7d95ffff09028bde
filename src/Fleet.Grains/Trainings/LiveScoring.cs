using Fleet.Grains.Manifests;
using Fleet.Prognostics;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Trainings;

/// <summary>
/// Scores the live model on the assets' lives that it was not trained on, and adapts its prognoses where they have drifted.
/// A prognosis depends on the model and the readings alone, so replaying a life gives the prognoses that were made for it.
/// </summary>
internal static class LiveScoring
{
    private const int LivesAtOnce = 1000;

    /// <summary>Scores some of the lives that wait, each exactly once, and says whether that was all of them.</summary>
    public static async Task<bool> RunAsync(ManifestKeeper keeper, SiloServices silo, CancellationToken cancellation)
    {
        var start = keeper.Current;
        if (await silo.Models.FindAsync(start.Stamp) is not { } live)
        {
            return true;
        }

        var library = new Library(silo.IndexOf(start.Stamp));
        var scored = start.ScoredLives.ToHashSet();

        // Usage says nothing of which asset failed first, so lives that are found together are then taken in random order.
        var waiting = (await library.ListAsync())
            .Where(entry => !entry.Asset.Imported)
            .Select(entry => (Entry: entry, Fingerprint: entry.Id.Fingerprint))
            .Where(life => !live.KnownLives.Contains(life.Fingerprint) && !scored.Contains(life.Fingerprint))
            .OrderBy(life => (start.Stamp.TimeAxis == TimeAxis.Timestamp ? life.Entry.Life.End : 0, life.Fingerprint))
            .ToList();
        var taken = waiting.Take(LivesAtOnce).ToList();
        if (taken.Count == 0)
        {
            return true;
        }

        var read = await library.ReadAsync(taken.ConvertAll(life => life.Entry), live.Model.Definition, _ => { }, cancellation);
        var inOrder = taken.Join(read, life => life.Entry.Id, life => life.Id, (_, life) => life);
        var next = await silo.Limiter.TrainAsync(
            () => inOrder.Aggregate(start.Calibration, (state, life) => Score(state, live.Model, life, silo, cancellation)), cancellation);
        var ended = await keeper.ChangeAsync(start.Stamp.Fleet, manifest => manifest.Stamp.Generation == start.Stamp.Generation
            && manifest.ScoredLives.Length == start.ScoredLives.Length
                ? manifest.With(next) with { ScoredLives = [.. manifest.ScoredLives, .. taken.Select(life => life.Fingerprint)] }
                : manifest);
        if (ended.Stamp.Adaptation != start.Stamp.Adaptation && ended.Calibration.Warning is { } warning)
        {
            silo.Logger.Drifting(start.Stamp.Fleet.Name, warning);
        }

        return waiting.Count == taken.Count;
    }

    private static LiveCalibration Score(LiveCalibration state, Model model, Life life, SiloServices silo, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            return state.Score(model, life).Next;
        }
        catch (Exception error)
        {
            // It would fail again, and must not hold up the lives after it.
            silo.Logger.MethodFailed(error, life.Id.ToString().ReplaceLineEndings(" "));
            return state;
        }
    }
}
