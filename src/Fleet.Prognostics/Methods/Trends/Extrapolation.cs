using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Methods.Trends;

/// <summary>What an asset's own readings say of its remaining life: an estimator's lines, mixed over the likely laws.</summary>
internal sealed record Extrapolation(RulDistribution Distribution, WearPath Path, WeighedLaw Likeliest, Evidence Evidence)
{
    private const double LeastWeight = 0.005;

    /// <summary>A line that may never reach the threshold is cut at this multiple of the life that it gives.</summary>
    private const double FarthestReach = 4;

    /// <summary>The least relative error of a future rate, since no process keeps its law exactly.</summary>
    private const double RateDoubt = 0.02;

    /// <summary>The relative error that a law adds for each factor of e by which it expects the rate to change.</summary>
    private const double BendDoubt = 0.1;

    /// <summary>Null where the readings show no trend towards the threshold.</summary>
    public static Extrapolation? Of(
        WearPath path, WeighedLaw[] candidates, ITrendEstimator estimator, FailureLevel level, double now, bool explain)
    {
        var laws = candidates.Where(law => law.Weight > LeastWeight).OrderByDescending(law => law.Weight).ToList();
        var rising = laws.FindAll(law => law.Line.Rate > Math.Sqrt(law.Line.RateVariance));
        if (rising.Sum(law => law.Weight) < 0.5
            || estimator.Estimate(path, rising.ConvertAll(law => law.Law), explain) is not { } estimate)
        {
            return null;
        }

        var spread = level.Spread / path.Span;
        var drawn = rising
            .Zip(estimate.Lines, (law, line) => law with { Line = Doubted(law.Line.Around(line), law.Law, spread) })
            .Where(law => law.Line.Rate > 0 && double.IsFinite((1 - law.Line.Level) / law.Line.Rate))
            .ToList();
        return drawn.Count == 0 ? null : new(Mix(drawn, path, now), path, drawn[0], estimate.Evidence);
    }

    /// <summary>The indicator after a share of the remaining life, along the likeliest law.</summary>
    public double IndicatorAfter(double share) =>
        Path.Indicator(Likeliest.Law.Wear(double.Lerp(Math.Min(Likeliest.Line.Level, 1), 1, share)));

    private static Projection Doubted(Projection line, GrowthLaw law, double thresholdSpread)
    {
        var level = Math.Clamp(line.Level, 0, 0.999);
        var wear = law.Wear(level);
        var bend = Math.Abs(Math.Log(law.Tangent(wear).Slope * (1 - wear) / (1 - level)));
        return line with
        {
            LevelVariance = line.LevelVariance + Math.Pow(thresholdSpread * law.Tangent(1).Slope, 2),
            RateVariance = line.RateVariance + Math.Pow(line.Rate * (RateDoubt + (BendDoubt * bend)), 2),
        };
    }

    /// <summary>Each law's quantiles, given that the asset still works now, pooled by the laws' weights.</summary>
    private static RulDistribution Mix(List<WeighedLaw> laws, WearPath path, double now)
    {
        var knots = StudentScores.Knots;
        var times = new double[laws.Count * knots.Length];
        var masses = new double[times.Length];
        var silence = now - path.LastAge;
        foreach (var (index, (_, weight, drawn)) in laws.Index())
        {
            // A line past the threshold is too high, as the asset works. Left there, only its slowest rates would survive.
            var line = drawn with { Level = Math.Min(drawn.Level, 1 - (drawn.Rate * silence)) };
            var reach = FarthestReach * (path.LastAge + ((1 - line.Level) / line.Rate));
            foreach (var (knot, score) in StudentScores.Above(line.Score(silence), LawPosterior.Freedom(path)).Index())
            {
                var time = line.TimeAt(score) - silence;
                var (below, above) =
                    (knot > 0 ? knots[knot - 1] : -knots[0], knot + 1 < knots.Length ? knots[knot + 1] : 2 - knots[^1]);
                times[(index * knots.Length) + knot] = time > 0 ? Math.Min(time, reach) : 0;
                masses[(index * knots.Length) + knot] = weight * (above - below);
            }
        }

        Array.Sort(times, masses);
        var (total, reached) = (masses.Sum(), 0.0);
        for (var sample = 0; sample < masses.Length; sample++)
        {
            reached += masses[sample];
            masses[sample] = (reached - (masses[sample] / 2)) / total;
        }

        var pooled = RulDistribution.FromCumulative(times, masses);
        return RulDistribution.FromCumulative(Array.ConvertAll(knots, pooled.Quantile), knots);
    }
}
