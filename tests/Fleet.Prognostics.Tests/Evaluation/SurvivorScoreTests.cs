using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Evaluation;

/// <summary>Lives are exponential with a mean of 1,000, and are watched for up to 1,000.</summary>
public sealed class SurvivorScoreTests
{
    private static readonly List<Life> Lives = new FleetInService(1, 20_000, Shape: 1, Scale: 1000).Make().ConvertAll(one => one.Life);

    [Fact]
    public void The_log_score_is_least_for_the_truth_where_failures_alone_favour_a_short_answer()
    {
        double[] means = [300, 800, 1000, 1250];

        Assert.Equal(1000, means.MinBy(mean => new LogScore(500).Mean(Asked(mean))));
        Assert.Equal(300, means.MinBy(mean => new Metrics(Asked(mean).FindAll(one => one.Failed), 0.9).Rmse));
    }

    [Theory]
    [InlineData(300, 20)]
    [InlineData(420, 10)]
    public void The_log_score_is_least_for_the_truth_where_that_is_sharp(double mean, double deviation)
    {
        var (law, random) = (new Normal(mean, deviation, new Random(1)), new Random(2));
        var lives = Enumerable.Range(0, 5000).Select(_ => (End: law.Sample(), Watched: 1000 * random.NextDouble())).ToList();
        double Score((double Shift, double Widening) error)
        {
            var said = new Normal(mean + error.Shift, deviation * error.Widening);
            var times = Generate.LinearSpaced(2000, 0, 1000);
            var remaining = RemainingLife.Of(RulDistribution.FromCumulative(times, Array.ConvertAll(times, said.CumulativeDistribution)), null, new());
            return new LogScore(500).Mean(lives.ConvertAll(life =>
                new ScoredPrognosis(new("life"), 0, Math.Min(life.End, life.Watched), remaining) { Failed = life.End <= life.Watched }));
        }

        (double, double)[] errors = [(-deviation / 2, 1), (deviation / 2, 1), (0, 1), (0, 0.7), (0, 1.4)];
        Assert.Equal((0, 1), errors.MinBy(Score));
    }

    [Fact]
    public void True_chances_add_up_to_the_failures_seen_though_many_lives_are_watched_for_less_than_the_window()
    {
        var found = WarningMetrics.Summarize(Asked(1000), 800, 800)!;

        Assert.Equal(Lives.Count(life => life.Failed && life.End <= 800), found.Actual);
        Assert.Equal(1, found.Expected / found.Actual, 0.02);
        Assert.Equal((0.5, 0.05), (found.Auc!.Value, Math.Round(found.Recall!.Value, 9)));
    }

    [Fact]
    public void Survivors_count_against_an_interval_that_they_have_outlived()
    {
        static double Coverage(double mean) => new Metrics(Asked(mean).FindAll(one => one.Failed), 0.9, Asked(mean).FindAll(one => !one.Failed)).Coverage;

        Assert.Equal(0.9, Coverage(1000), 0.01);
        Assert.InRange(Coverage(100), 0, 0.45);
    }

    // sklearn.metrics.roc_auc_score([1, 0, 1, 0, 0], [.9, .8, .5, .5, .1])
    [Fact]
    public void The_AUC_counts_ties_as_half() => Assert.Equal(0.75, WarningMetrics.Auc([(0.9, 1, 0), (0.8, 0, 1), (0.5, 1, 0), (0.5, 0, 1), (0.1, 0, 1)]));

    [Theory]
    [InlineData(1000, false)]
    [InlineData(400, true)]
    [InlineData(3000, true)]
    public void The_live_count_warns_only_where_the_fleet_has_changed(double scale, bool warns)
    {
        var model = new FleetDefinition().Train(Lives.Take(10_000));
        var later = new FleetInService(2, 600, 1, scale).Make().Where(one => one.Life.End > 100).Select(one => one.Life.EnteringAt(100));

        Assert.Equal(warns, LiveCount.Warning(LiveCount.Of(model, [.. later], TrainingJob.Unwatched)!) is not null);
    }

    [Fact]
    public void A_model_that_counts_survivors_beats_a_live_one_that_learned_from_failures_alone()
    {
        var library = new FleetInService(3, 1500).Make().ConvertAll(one => one.Life);
        var earlier = library.Where(life => life.End > 0).Select(life => life.CensoredAt((life.End / 2) + 100)).ToList();
        var (definition, seen) = (new FleetDefinition(), earlier.ToDictionary(life => life.Id, life => life.End));
        var (counting, biased) = (definition.Train(library), definition.Train(earlier.Where(life => life.Failed)));
        var comparison = ModelComparison.Run(biased, counting, library, seen, TrainingJob.Unwatched);

        Assert.Contains("log score", comparison.Reason, StringComparison.Ordinal);
        Assert.EndsWith("is no worse.", comparison.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void The_latest_period_is_held_out_whole_and_the_past_does_not_see_it()
    {
        var dated = Lives.Take(4000).Select((life, row) => new Life(life, []) { Start = -FleetInService.Oldest * (row + 0.5) / Lives.Count }).ToList();
        var fold = Fold.Latest(dated, 20, failures: 50)!;
        var cut = fold.Training.Max(life => life.Start + life.End)!.Value;

        Assert.All(fold.HeldOut, life => Assert.InRange(life.Start!.Value + life.Entry, cut - 1e-9, 0));
        Assert.Equal(dated.Sum(life => life.End), fold.Training.Concat(fold.HeldOut).Sum(life => life.End - life.Entry), 1e-6);
        Assert.Equal(dated.Count(life => life.Failed), fold.Training.Concat(fold.HeldOut).Count(life => life.Failed));
    }

    private static List<ScoredPrognosis> Asked(double mean)
    {
        var times = Generate.LinearSpaced(2000, 0, 12 * mean);
        var said = RemainingLife.Of(RulDistribution.FromCumulative(times, Array.ConvertAll(times, time => 1 - Math.Exp(-time / mean))), null, new());
        return Lives.ConvertAll(life => new ScoredPrognosis(life.Id, 0, life.End, said) { Failed = life.Failed });
    }
}
