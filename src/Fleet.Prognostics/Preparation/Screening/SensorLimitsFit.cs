using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearRegression;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Preparation.Screening;

/// <summary>
/// Learns a signal's limits from the library, whose own sensors may have had faults. So each limit comes from the extreme of each life, and then from
/// the median and the spread of those extremes, which a minority of lives cannot move.
/// </summary>
internal static class SensorLimitsFit
{
    private const int LeastLives = 3;
    private const int LeastSteps = 20;

    /// <summary>A signal that repeats more of its values is a counter, a switch or a coarse gauge.</summary>
    private const double MostRepeatsOfContinuous = 0.5;

    /// <summary>A coarse gauge shows at least so many levels in a usual life, and goes through them one by one.</summary>
    private const int LeastLevelsOfGauge = 5;

    /// <summary>The scatter of a coarse gauge is at least this share of one of its steps.</summary>
    private const double ScatterOfGauge = 0.4;

    /// <summary>A run of repeats is a fault where chance would give it to one value in so many.</summary>
    private const double RunRarity = 1e5;

    /// <summary>As a share of the signal's range. It keeps the rounding of a signal with no noise from counting as leaps.</summary>
    private const double LeastScatter = 0.003;

    /// <summary>It is lenient, since to erase a real sign of failure is the worse mistake.</summary>
    private const double Significance = 0.15;

    private const double LeastLeap = 5.5;
    private const double LeastStep = 3.2;

    /// <summary>The standard deviation of a normal law over its median absolute deviation.</summary>
    private const double SpreadPerMedianDeviation = 1.4826;

    private static readonly double[] Gains = [0.2, 0.45, 0.8];

    /// <summary>Null where the library shows too little of the signal, or shows it to be a counter or a switch.</summary>
    public static SensorLimits? Fit(IEnumerable<SignalSeries> library)
    {
        var lives = library.Select(life => life.WithoutDropouts()).Where(life => life.Ages.Length > 1).ToList();
        if (lives.Count < LeastLives || lives.Sum(life => life.Ages.Length - 1) < LeastSteps)
        {
            return null;
        }

        var runs = lives.ConvertAll(life => RunsOf(life.Values));
        var isContinuous = runs.Zip(lives, (own, life) => own.Sum() / (life.Values.Length - 1.0)).Median() <= MostRepeatsOfContinuous;
        var resolution = isContinuous ? 0 : ResolutionOfGauge(lives);
        var range = lives.Select(life => life.Residuals.Max() - life.Residuals.Min()).Median();
        if (resolution is null || !(range > 0 && double.IsFinite(range)))
        {
            return null;
        }

        var (usual, frozen) = Repeats(runs, isContinuous);
        var interval = lives.Select(life => life.Ages.Zip(life.Ages.Skip(1), (first, next) => next - first).Median()).Median();
        var rate = Upper([.. lives.Select(FastestRate)], 1);
        var motion = Gains.Select(gain => new SignalMotion(interval, gain, 0, rate))
            .Select(one => one with { Scatter = SpreadPerMedianDeviation * lives.Select(life => MedianInnovation(life, one)).Median() })
            .MinBy(one => one.Scatter);
        motion = motion with { Scatter = Math.Max(motion.Scatter, Math.Max(LeastScatter * range, ScatterOfGauge * resolution.Value)) };
        var extremes = lives.Select(life => ExtremesOf(life, motion)).Where(life => life.Leap > 0).ToList();
        var (leap, step) = Leaps(extremes);
        var stepped = extremes.Where(life => Math.Abs(life.Step) > Math.Min(step, 2 * LeastStep)).ToLookup(life => life.Step > 0);
        var dropouts = lives.Select(life => life.LongestDropout).Where(time => time > 0).ToList();
        return new(motion, usual, frozen, IsZeroOutside(lives), leap, step)
        {
            Believed = (FailSooner([.. stepped[true]], lives), FailSooner([.. stepped[false]], lives)),
            LeastRate = LeastRate(lives),
            UsualDropout = dropouts.Count >= LeastLives && 2 * dropouts.Count >= lives.Count ? Upper(dropouts, 2.5) : 0,
        };
    }

    /// <summary>A frozen sensor makes one run, however long. So the share of runs that go on estimates the chance of a repeat whatever the faults.</summary>
    private static (double Usual, double Frozen) Repeats(List<List<int>> runs, bool isContinuous)
    {
        var longest = runs.ConvertAll(own => (double)own.Max());
        var chance = (runs.Sum(own => own.Count(repeats => repeats > 0)) + 1.0) / (runs.Sum(own => own.Count) + 2);
        return isContinuous
            ? (Math.Ceiling(2 * longest.Median()), Math.Max(Math.Ceiling(Math.Log(RunRarity) / -Math.Log(chance)), (3 * longest.Median()) + 2))
            : (Math.Ceiling(Upper(longest, 1)), Math.Ceiling(1.2 * Upper(longest, 3)) + 2);
    }

    /// <summary>The size of a coarse gauge's steps. Null for a counter or a switch, whose nature is to stand still and then to leap.</summary>
    private static double? ResolutionOfGauge(List<SignalSeries> lives)
    {
        var changes = lives.SelectMany(life => life.Values.Zip(life.Values.Skip(1), (first, next) => Math.Abs(next - first)).Where(size => size > 0)).ToList();
        var levels = lives.Select(life => (double)life.Values.Distinct().Count()).Median();
        return levels >= LeastLevelsOfGauge && changes.Quantile(0.9) < 1.5 * changes.Quantile(0.1) ? changes.Median() : null;
    }

    /// <summary>For each run of one value, how often the value is repeated.</summary>
    private static List<int> RunsOf(double[] values)
    {
        var runs = new List<int> { 0 };
        for (var reading = 1; reading < values.Length; reading++)
        {
            if (values[reading] == values[reading - 1])
            {
                runs[^1]++;
            }
            else
            {
                runs.Add(0);
            }
        }

        return runs;
    }

    private static bool IsZeroOutside(List<SignalSeries> lives)
    {
        var others = lives.Select(life => Array.FindAll(life.Values, value => value != 0)).Where(values => values.Length > 0).ToList();
        var (low, high) = (others.Select(values => values.Min()).Quantile(0.1), others.Select(values => values.Max()).Quantile(0.9));
        return 2 * lives.Count(life => life.Values.Contains(0)) < lives.Count && Math.Max(low, -high) > 0.25 * (high - low);
    }

    /// <summary>From the line through the first half of each life.</summary>
    private static double LeastRate(List<SignalSeries> lives)
    {
        var rates = (
            from life in lives
            let half = Math.Max(life.Ages.Length / 2, 2)
            select SimpleRegression.Fit(life.Ages[..half], life.Residuals[..half]).B).ToList();
        var (low, high) = (rates.Quantile(0.1), rates.Quantile(0.9));
        return low > 0 ? low : high < 0 ? high : 0;
    }

    private static double FastestRate(SignalSeries life)
    {
        var stretch = Math.Max(life.Ages.Length / 10, 1);
        return Enumerable.Range(0, life.Ages.Length - stretch)
            .Max(first => Math.Abs(life.Residuals[first + stretch] - life.Residuals[first]) / (life.Ages[first + stretch] - life.Ages[first]));
    }

    private static double MedianInnovation(SignalSeries life, SignalMotion motion)
    {
        var (filter, sizes) = (default(LevelFilter), new double[life.Ages.Length]);
        for (var reading = 0; reading < sizes.Length; reading++)
        {
            sizes[reading] = Math.Abs(filter.Innovation(life.Ages[reading], life.Residuals[reading]));
            filter = filter.Given(life.Ages[reading], life.Residuals[reading], motion);
        }

        return ArrayStatistics.MedianInplace(sizes[Math.Min(2, sizes.Length - 1)..]);
    }

    /// <summary>Failed lives may leap where others do not, so the limits allow for both.</summary>
    private static (double Leap, double Step) Leaps(List<Extremes> extremes)
    {
        var groups = new[] { extremes, extremes.FindAll(life => life.Series.Failed) }.Where(group => group.Count >= LeastLives).ToList();
        return groups.Count == 0 ? (double.PositiveInfinity, 0) : (
            groups.Max(group => Math.Max(LeastLeap, 1.3 * Upper(group.ConvertAll(life => life.Leap), 2.5))),
            groups.Max(group => Math.Max(LeastStep, 1.15 * Upper(group.ConvertAll(life => Math.Abs(life.Step)), 3))));
    }

    /// <summary>
    /// Whether steps are a sign of failure, by a one-sample log-rank test. The failures after them are held against the Poisson count that the
    /// Nelson-Aalen hazard of all lives expects for the same ages.
    /// </summary>
    private static bool FailSooner(List<Extremes> stepped, List<SignalSeries> lives)
    {
        var observed = stepped.Count(life => life.Series.Failed);
        var expected = observed == 0 ? 0 : lives.Where(life => life.Failed).Sum(failure =>
            stepped.Count(life => life.StepAge <= failure.End && failure.End <= life.Series.End)
            / (double)lives.Count(life => life.Ages[0] <= failure.End && failure.End <= life.End));
        return observed > 0 && 1 - Poisson.CDF(expected, observed - 1) < Significance;
    }

    private static Extremes ExtremesOf(SignalSeries life, SignalMotion motion)
    {
        var (filter, leap, step, stepAge) = (default(LevelFilter), 0.0, 0.0, 0.0);
        for (var reading = 0; reading < life.Ages.Length; reading++)
        {
            if (filter.IsSettled)
            {
                var (sum, least) = (0.0, double.PositiveInfinity);
                for (var next = reading; next < Math.Min(reading + SensorLimits.StepValues, life.Ages.Length); next++)
                {
                    var score = filter.Score(life.Ages[next], life.Residuals[next], motion);
                    (sum, least, leap) = (sum + score, Math.Min(least, Math.Abs(score)), next == reading ? Math.Max(leap, Math.Abs(score)) : leap);
                }

                // One spike among them is no step.
                var mean = reading + SensorLimits.StepValues <= life.Ages.Length ? Math.Min(Math.Abs(sum) / SensorLimits.StepValues, 2 * least) : 0;
                (step, stepAge) = mean > Math.Abs(step) ? (Math.CopySign(mean, sum), life.Ages[reading]) : (step, stepAge);
            }

            filter = filter.Given(life.Ages[reading], life.Residuals[reading], motion);
        }

        return new(life, leap, step, stepAge);
    }

    /// <summary>So many robust standard deviations of the logarithm above the median, and more where there are few lives.</summary>
    private static double Upper(List<double> extremes, double deviations)
    {
        var logs = extremes.ConvertAll(extreme => Math.Log(Math.Max(extreme, double.Epsilon)));
        var median = logs.Median();
        var spread = SpreadPerMedianDeviation * logs.Select(log => Math.Abs(log - median)).Median();
        return Math.Exp(median + (deviations * (Math.Min(spread, 1) + (0.5 / logs.Count))));
    }

    /// <param name="Series">Of one life.</param>
    /// <param name="Leap">The size of its greatest score.</param>
    /// <param name="Step">Its greatest mean score of several values in a row against the filter before them, with its sign.</param>
    /// <param name="StepAge">At the first of those.</param>
    private sealed record Extremes(SignalSeries Series, double Leap, double Step, double StepAge);
}
