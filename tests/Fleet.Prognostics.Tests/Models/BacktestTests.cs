using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Methods.Auto;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Tests.Models;

public sealed class BacktestTests
{
    private const double CutOff = 45;
    private static readonly WearingFleet Fleet = new();
    private static readonly Life[] Library = Fleet.Lives(8);

    [Fact]
    public void Each_life_is_held_out_once_and_never_trained_on_in_its_fold()
    {
        Life[] lives = [.. Library, WearingFleet.Removed(Fleet.Life(20), 30)];
        var folds = Fold.Split(lives, 4);

        Assert.Equal(lives, folds.SelectMany(fold => fold.HeldOut).OrderBy(life => life.Id, LifeId.Order));
        Assert.All(folds, fold => Assert.Equal(lives.Except(fold.HeldOut).ToHashSet(), fold.Training.ToHashSet()));
        Assert.All(folds, fold => Assert.Equal(2, fold.HeldOut.Count(life => life.Failed)));
    }

    [Fact]
    public void A_cut_takes_the_last_reading_up_to_each_point_of_the_grid_once()
    {
        var life = new Life(
            new("a"), [.. new double[] { 3, 10, 12, 19, 47, 50 }.Select(age => Fleet.Reading(age, 1))], 50, failed: true);

        Assert.Equal([1, 3], new TimeGrid(10).Cuts(life));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("forest")]
    [InlineData("similarity")]
    [InlineData("survival")]
    public void Nothing_of_a_scored_life_but_its_past_reaches_its_prognosis(string method)
    {
        // With no threshold given, the scaling, the failure level and the calibration are all learned.
        var definition = SmallModels.Definition(Fleet, method) with { Threshold = null };
        Backtest Run(Life[] lives) => Backtest.Run(definition, Fold.Split(lives, 2), new TimeGrid(10), TrainingJob.Unwatched);
        var (before, after) = (Run(Library[..4]), Run([WithAnotherFuture(Library[0]), .. Library[1..4]]));

        Assert.NotEmpty(Early(before.Scored, Library[0]));
        Assert.Equal(Early(before.Scored, Library[0]), Early(after.Scored, Library[0]));

        // The other fold learns from the changed life, which shows that this comparison would notice a leak.
        Assert.NotEqual(Early(before.Scored, Library[1]), Early(after.Scored, Library[1]));
    }

    [Fact]
    public void Nothing_of_a_scored_life_but_its_past_reaches_the_backtest_within_auto()
    {
        IReadOnlyList<ScoredPrognosis> Run(Life[] lives)
        {
            var set = new TrainingSet(SmallModels.Definition(Fleet, "auto"), lives);
            var validation = CrossValidation.Run(set, Candidates.For(set), withHazard: false, new TimeGrid(10), TrainingJob.Unwatched);
            return validation.ScoreChoice(validation.FitBlend());
        }

        var (before, after) = (Run(Library), Run([WithAnotherFuture(Library[0]), .. Library[1..]]));

        Assert.Equal(Early(before, Library[0]), Early(after, Library[0]));
        Assert.NotEqual(Early(before, Library[1]), Early(after, Library[1]));
    }

    [Fact]
    public void The_stages_divide_the_prognoses_and_errors_shrink_with_age()
    {
        var backtest = Backtest.Run(Fleet.Definition("wiener"), Fleet.Lives(20), TrainingJob.Unwatched);
        var (early, late) = (backtest.Stage(0, 0.5)!, backtest.Stage(0.5, 1)!);

        Assert.Equal(backtest.Overall!.Count, early.Count + late.Count);
        Assert.True(late.Rmse < early.Rmse / 2);
    }

    [Fact]
    public void A_summary_needs_three_failures_and_repeats_the_backtest()
    {
        var definition = Fleet.Definition("wiener");
        var overall = Backtest.Run(definition, Library, TrainingJob.Unwatched).Overall!;

        Assert.Null(Backtest.Summarize(definition.Train(Library[..2]), Library[..2], TrainingJob.Unwatched));
        Assert.Equal(
            new(8, overall.Rmse, overall.Coverage, overall.IntervalScore, overall.FailedBeforeSafe, overall.Calibration),
            Backtest.Summarize(definition.Train(Library), Library, TrainingJob.Unwatched)! with { Warnings = null });
    }

    private static Life WithAnotherFuture(Life life) =>
        new(life.Id, [.. life.Until(CutOff), Fleet.Reading(CutOff + 1, -50), Fleet.Reading(400, 900)], 500, failed: true);

    private static double[] Early(IEnumerable<ScoredPrognosis> scored, Life life) =>
    [
        .. scored.Where(one => one.Life == life.Id && one.Age <= 40)
            .SelectMany(
                one => new[] { one.Age, one.Remaining.Rul, one.Remaining.Lower, one.Remaining.Upper, one.Remaining.Safe }),
    ];
}
