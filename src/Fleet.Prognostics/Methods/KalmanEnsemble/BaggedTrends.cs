using System.Globalization;
using Fleet.Prognostics.Methods.Trends;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Methods.KalmanEnsemble;

/// <summary>
/// Bags straight lines on blocks of increments (section 3.1), and merges what they say reading by reading (3.2).
/// </summary>
internal sealed class BaggedTrends(KalmanEnsembleSettings settings) : ITrendEstimator
{
    private const int UsualBlock = 25;
    private const int MembersShown = 10;

    public TrendEstimate? Estimate(WearPath path, IReadOnlyList<GrowthLaw> laws, bool explain)
    {
        var block = settings.Block ?? Math.Clamp((path.Count - 1) / Math.Max(2, settings.Blocks), 2, UsualBlock);
        var blocks = (path.Count - 1) / block;
        if (blocks < settings.Blocks)
        {
            return null;
        }

        // The same draws serve every law, and a block keeps its draws as the life goes on.
        var random = new Random(1);
        var draws = Enumerable.Range(0, (settings.Update ? blocks : settings.Blocks) * settings.Members)
            .Select(member => Draw(random, member / settings.Members * block, block))
            .ToArray();
        var ages = Array.ConvertAll(path.Points, point => point.Age);
        var runs = laws.Select(law => Run(ages, path.Straightened(law).Progress, draws, block)).ToArray();
        return new(Array.ConvertAll(runs, run => run.Line), explain ? Explain(runs[0]) : Evidence.None);
    }

    /// <summary>The least-squares slope of the path that the drawn increments make when laid end to end.</summary>
    private static double Slope(double[] ages, double[] progress, int[] increments)
    {
        var (line, time, level) = (default(LineFit), 0.0, 0.0);
        line.Add(0, 0);
        foreach (var from in increments)
        {
            time += ages[from + 1] - ages[from];
            level += progress[from + 1] - progress[from];
            line.Add(time, level);
        }

        return line.Slope;
    }

    private static Evidence Explain(EnsembleRun run)
    {
        var total = run.Precisions.Sum();
        var heaviest = run.Precisions
            .Index()
            .OrderByDescending(member => member.Item)
            .Take(MembersShown)
            .SelectMany(member => new Figure[]
        {
            new(string.Create(CultureInfo.InvariantCulture, $"member.{member.Index + 1}.weight"), member.Item / total),
            new(string.Create(CultureInfo.InvariantCulture, $"member.{member.Index + 1}.rul"), run.Answers[member.Index]),
        });
        return new() { Figures = [new("ensemble_rul", run.Rul), new("members", run.Answers.Length), .. heaviest] };
    }

    private int[] Draw(Random random, int first, int block) =>
        [.. Enumerable.Range(0, Math.Max(1, (int)Math.Round(settings.BlockShare * block))).Select(_ => first + random.Next(block))];

    private EnsembleRun Run(double[] ages, double[] progress, int[][] draws, int block)
    {
        // A member's pace is the time for a unit of progress. One that does not rise has none, and is left out.
        var paces = new double[draws.Length];
        var answers = new double[draws.Length];
        var precisions = new double[draws.Length];
        var (drawn, members) = (0, 0);
        var first = settings.Blocks * block;
        var filter = settings.Life is { } life
            ? new RulFilter(life.Mean - ages[first], life.Deviation * life.Deviation)
            : RulFilter.Ignorant;
        var history = default(TimingErrors);
        for (var now = 0; now < ages.Length; now++)
        {
            history.Add(ages[now] - ages[0], progress[now]);
            if (now < first)
            {
                continue;
            }

            for (; drawn < Math.Min(draws.Length, now / block * settings.Members); drawn++)
            {
                paces[members] = 1 / Slope(ages, progress, draws[drawn]);
                members += paces[members] > 0 && double.IsFinite(paces[members]) ? 1 : 0;
            }

            for (var member = 0; member < members; member++)
            {
                answers[member] = (1 - progress[now]) * paces[member];
                precisions[member] = 1 / history.MeanSquare(paces[member]);
            }

            var step = now > first ? ages[now] - ages[now - 1] : 0;
            filter = filter.After(step, settings.ProcessNoise * step * step).Updated(answers.AsSpan(0, members), precisions);
        }

        return Merged(filter, paces[..members], answers[..members], precisions[..members]);
    }

    private EnsembleRun Merged(RulFilter filter, double[] paces, double[] answers, double[] precisions)
    {
        if (paces.Length == 0)
        {
            return new(0, new(0, 0), [], []);
        }

        double WeightedMean(double[] values) => RulFilter.Ignorant.Updated(values, precisions).Rul;
        var (rul, pace) = settings.Merge switch
        {
            Merge.Median => (answers.Median(), paces.Median()),
            Merge.WeightedMean => (WeightedMean(answers), WeightedMean(paces)),
            _ => (filter.Rul, WeightedMean(paces)),
        };
        return new(rul, new(1 - (rul / pace), 1 / pace), answers, precisions);
    }

    private sealed record EnsembleRun(double Rul, Projection Line, double[] Answers, double[] Precisions);
}
