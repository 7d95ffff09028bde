using Fleet.Prognostics.Evaluation;

namespace Fleet.Prognostics.Models;

/// <summary>What a model would have said of an ended life while it ran.</summary>
internal static class LifeReplay
{
    /// <summary>
    /// Feeds a life to one new tracker, and gives that tracker as it reaches each of some readings, in rising order.
    /// </summary>
    public static IEnumerable<Tracker> Follow(Model model, Life life, IEnumerable<int> readings)
    {
        var tracker = model.NewTracker();
        var seen = 0;
        foreach (var reading in readings)
        {
            for (; seen <= reading; seen++)
            {
                tracker.Observe(life.Readings[seen]);
            }

            yield return tracker;
        }
    }

    /// <summary>The same at each reading that a test chooses.</summary>
    public static IEnumerable<Tracker> Follow(Model model, Life life, Func<Reading, bool> isChosen) =>
        Follow(model, life, Enumerable.Range(0, life.Readings.Count).Where(reading => isChosen(life.Readings[reading])));

    /// <summary>What a new tracker says of a life at each cut. No prognosis sees a later reading.</summary>
    public static IEnumerable<Prognosis> Replay(this TimeGrid grid, Model model, Life life) =>
        Follow(model, life, grid.Cuts(life)).Select(tracker => tracker.Predict());

    /// <summary>
    /// The prognoses of <see cref="Replay"/> that have numbers, beside the truth. None for a life that was removed.
    /// </summary>
    public static IEnumerable<ScoredPrognosis> Score(this TimeGrid grid, Model model, Life life) =>
        from prognosis in life.Failed ? grid.Replay(model, life) : []
        where prognosis.Remaining is not null
        select new ScoredPrognosis(life.Id, prognosis.Age, life.End, prognosis.Remaining!);
}
