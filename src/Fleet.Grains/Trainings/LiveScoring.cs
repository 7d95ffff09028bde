using Fleet.Grains.Manifests;
using Fleet.Prognostics;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Trainings;

/// <summary>
/// Scores the live model on the assets' lives that have ended since it was trained, and adapts its prognoses where they have drifted.
/// A prognosis depends on the model and the readings alone, so replaying a life gives the prognoses that were made for it.
/// </summary>
internal static class LiveScoring
{
    private const int LivesAtOnce = 1000;

    /// <summary>Scores some of the lives that wait, each exactly once, and says whether that was all of them.</summary>
    public static async Task<bool> RunAsync(ManifestKeeper keeper, SiloServices silo, CancellationToken cancellation)
    {
        var start = keeper.Current;
        if (start.Live is not { RestsOnSurvivors: false } || await silo.Models.FindAsync(start.Stamp) is not { } live)
        {
            return true;
        }

        var library = await Library.ListAsync(silo.IndexOf(start.Stamp), live.Model.Definition, live.Model.Rules.AfterFailure, silo.Now);
        var scored = start.ScoredLives.ToHashSet();
        var ends = library.AtRisk.Lives.Where(life => !life.Id.Imported && !life.IsRunning).ToList();
        if (!scored.IsSubsetOf(ends.SelectMany(life => new[] { KeyOf(life), life.Id.Fingerprint })))
        {
            // An end that was scored has been corrected or taken back. No single score can be taken out, so all are made again.
            await keeper.ChangeAsync(start.Stamp.Fleet, manifest => manifest.Stamp.Model == start.Stamp.Model ? manifest.WithoutScores() : manifest);
            return false;
        }

        // Usage says nothing of which asset failed first, so lives that are found together are then taken in random order.
        var waiting = ends
            .Where(life => live.KnownAge(life.Id) != double.PositiveInfinity && !scored.Contains(KeyOf(life)) && !scored.Contains(life.Id.Fingerprint))
            .OrderBy(life => (life.Start + life.End ?? 0, life.Id.Fingerprint))
            .ToList();
        var taken = waiting.Take(Math.Clamp(library.Reader.CountFitting(waiting, silo.Store.Budget.RoomForLives(silo.Now)), 1, LivesAtOnce)).ToList();
        if (taken.Count == 0)
        {
            return true;
        }

        using var read = await library.Reader.ReadAsync(taken, silo, _ => { }, cancellation);
        var next = await read.UseAsync(
            () => read.Lives.Aggregate(start.Calibration, (state, life) => Score(state, live.Model, life, silo, cancellation)), cancellation);
        var ended = await keeper.ChangeAsync(start.Stamp.Fleet, manifest => manifest.Stamp.Generation == start.Stamp.Generation
            && manifest.ScoredLives.Length == start.ScoredLives.Length
                ? manifest.With(next) with { ScoredLives = [.. manifest.ScoredLives, .. taken.Select(KeyOf)] }
                : manifest);
        if (ended.Stamp.Adaptation != start.Stamp.Adaptation && ended.Calibration.Warning is { } warning)
        {
            silo.Logger.Drifting(start.Stamp.Fleet.Name, warning);
        }

        return waiting.Count == taken.Count;
    }

    private static long KeyOf(Life life) => life.Id.Fingerprint ^ BitConverter.DoubleToInt64Bits(life.Failed ? life.End : -life.End);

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
