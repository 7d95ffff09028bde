using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Stories;

/// <summary>What a model says of a life as it stood at earlier readings.</summary>
internal static class Replay
{
    public const int MostPoints = 24;

    /// <summary>
    /// At evenly spread readings before the last. It queues at the limiter for each, so that the ranking gets its turns.
    /// </summary>
    public static async Task<List<ReplayPoint>> RunAsync(Life life, Model model, Adjustment adaptation, ComputeLimiter limiter)
    {
        var tracker = LifeReplay.NewTracker(model, life);
        var points = new List<ReplayPoint>();
        var seen = 0;
        var stops = Enumerable.Range(1, MostPoints - 1).Select(point => point * life.Readings.Count / MostPoints);
        foreach (var stop in stops.Where(stop => stop > 0).Distinct())
        {
            var prognosis = await limiter.PredictAsync(() =>
            {
                for (; seen < stop; seen++)
                {
                    tracker.Observe(life.Readings[seen]);
                }

                return tracker.Predict(explain: false, adaptation);
            });
            if (prognosis.Remaining is { } left)
            {
                points.Add(new(prognosis.Age, left.Rul, left.Lower, left.Upper, left.Safe, prognosis.Status));
            }
        }

        return points;
    }
}
