using Fleet.Prognostics.Methods.Forest.Features;
using Fleet.Prognostics.Records;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Methods.Forest;

public sealed class ForestTests
{
    private static readonly WearingFleet Fleet = new();
    private static readonly FleetDefinition Unlimited = Fleet.Definition("forest") with { Threshold = null };
    private static readonly Life[] Library = Fleet.Lives(30);
    private static readonly Life[] Assets = Fleet.Lives(60, 500);
    private static readonly Model Trained = Model.Train(Unlimited, Library);

    [Fact]
    public void Running_lines_equal_weighted_least_squares_over_the_whole_past()
    {
        double[] ages = [0.05, 0.11, 0.3, 0.32, 0.5, 0.9];
        double[] values = [0.1, -0.2, 0.4, 0.3, 1.1, 1.5];
        var trends = new RunningTrends([new Channel(new(Signal: 0), [-2, 2])]);
        foreach (var (age, value) in ages.Zip(values))
        {
            trends.Observe(age, new(age, [value], value));
        }

        var line = Fit.PolynomialWeighted(
            ages, values, Array.ConvertAll(ages, age => Math.Pow(2, age / RunningTrends.HalfLives[^1])), 1);
        var (levels, slopes) = (new double[1], new double[1]);
        trends.Read(RunningTrends.HalfLives.Length - 1, levels, slopes);

        Assert.Equal(line[1], slopes[0], 0.005);
        Assert.Equal(line[0] + (line[1] * 0.9), levels[0], 0.005);
        Assert.Equal(-0.05, trends.Openings[0], 12);
    }

    [Fact]
    public void It_beats_age_alone_with_bounds_that_hold()
    {
        var metrics = Trained.ScoredOn(Assets);

        Assert.InRange(metrics.Rmse, 0, 0.7 * Fleet.Definition("survival").Train(Library).ScoredOn(Assets).Rmse);
        Assert.InRange(metrics.Coverage, 0.85, 0.98);
    }

    [Fact]
    public void Removing_the_longer_lives_does_not_make_it_pessimistic()
    {
        var library = Fleet.Lives(60).Select((life, index) => WearingFleet.Removed(life, 60 + index)).ToList();
        var bias = Unlimited.Train(library).ScoredOn(Assets).Bias;

        Assert.InRange(Math.Abs(bias), 0, 2.5);
        Assert.True(Unlimited.Train(library.Where(life => life.Failed)).ScoredOn(Assets).Bias < bias - 1);
    }

    [Fact]
    public void An_asset_first_watched_in_mid_life_is_not_taken_for_new()
    {
        var metrics = Trained.ScoredOn(
            [.. Assets.Select(life => new Life(life.Id, [.. life.Readings.Where(one => one.Time > 50)], life.End, true))]);

        Assert.InRange(metrics.Rmse, 0, Trained.ScoredOn(Assets).Rmse);
    }

    [Fact]
    public void A_life_of_the_library_is_its_own_best_match()
    {
        var life = Library.MinBy(one => one.End)!;
        var match = Trained.After(life.Until(50)).Predict(explain: true).Evidence.Matches[0];

        Assert.Equal(life.Id, match.Life);
        Assert.Equal(50, match.Age, 6.0);
    }

    [Fact]
    public void Among_many_signals_it_finds_and_names_the_one_that_tells()
    {
        var random = new Random(2);
        Life Padded(Life life) => Extended(life, () => [.. Normal.Samples(random, 0, 1).Take(24)]);
        var model = (Unlimited with { Signals = ["wear", .. Enumerable.Range(1, 24).Select(number => $"noise{number}")] })
            .Train(Library.Select(Padded));
        var tracker = model.After(Padded(Assets[0]).Until(60));

        Assert.Equal("importance.wear", tracker.Predict(explain: true).Evidence.Figures[0].Name);
        Assert.InRange(RecordWriter.ToBytes(tracker.Write).Length, 1, 25 * 240);
        Assert.InRange(model.ScoredOn([.. Assets.Select(Padded)]).Rmse, 0, 1.5 * Trained.ScoredOn(Assets).Rmse);
    }

    [Fact]
    public void An_asset_that_is_run_harder_is_given_less_time_before_any_wear_shows()
    {
        var library = Enumerable.Range(0, 20)
            .Select(seed => Extended((Fleet with { Pace = 1 + (seed % 2) }).Life(seed), () => [seed % 2]));
        var definition =
            Unlimited with { Conditions = ["load"], Settings = new Dictionary<string, string> { ["regimes.count"] = "1" } };
        var model = definition.Train(library);
        double Left(double load) => model.After([new(4, new[] { 1.15, load })]).Predict().Remaining!.Rul;

        Assert.Equal(96, Left(0), 15.0);
        Assert.Equal(46, Left(1), 15.0);
    }

    private static Life Extended(Life life, Func<double[]> more) =>
        new(
            life.Id,
            [.. life.Readings.Select(one => one with { Values = (double[])[.. one.Values.Span, .. more()] })],
            life.End,
            life.Failed);
}
