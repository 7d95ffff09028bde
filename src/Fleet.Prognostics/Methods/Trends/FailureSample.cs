using Fleet.Prognostics.Methods.Survival;
using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Methods.Trends;

/// <summary>The failed lives that a method learns from, weighted so that they also stand for those that were removed.</summary>
internal static class FailureSample
{
    private const double HeaviestWeight = 5;

    /// <summary>
    /// At most so many, evenly spread over the lengths of life. A long life is less likely to be seen to its end, so each weighs
    /// the inverse of its chance of not being removed first (Robins and Rotnitzky 1992). The weights average 1.
    /// </summary>
    public static (PreparedLife Life, double Weight)[] Of(TrainingSet set, int most)
    {
        var failures = set.Failures
            .Where(life => life.End > 0 && life.Indicator.Any(double.IsFinite))
            .OrderBy(life => life.End)
            .ToList();
        var kept = KaplanMeier.Fit(set.Library.Select(life => (life.Entry, life.End, !life.Failed, life.Weight)));
        var count = Math.Min(most, failures.Count);
        var lives = Enumerable.Range(0, count).Select(index => failures[(int)((index + 0.5) * failures.Count / count)]).ToList();
        var weights = lives.ConvertAll(life => Math.Min(HeaviestWeight, 1 / kept.Survival(Math.BitDecrement(life.End))));
        var total = weights.Sum();
        return [.. lives.Zip(weights, (life, weight) => (life, weight * count / total))];
    }
}
