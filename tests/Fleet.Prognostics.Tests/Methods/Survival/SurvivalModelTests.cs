using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Methods.Survival;

/// <summary>Lives stand at even quantiles of a known law, so the answers have closed forms.</summary>
public sealed class SurvivalModelTests
{
    private static readonly Life New = new(new("new"), [], 0, false);

    [Theory]
    [InlineData("survival")]
    [InlineData("auto")]
    public void A_falling_risk_has_its_early_quantiles_and_its_mean(string method)
    {
        var left = Train(Lives(200, level => 1000 * Math.Pow(-Math.Log(1 - level), 2)), method).Predict(New).Remaining!;

        Assert.Equal(1000 * Math.Pow(Math.Log(0.95), 2), left.Lower, 0.2);
        Assert.Equal(1000 * Math.Pow(Math.Log(0.9), 2), left.Safe, 0.6);
        Assert.Equal(2000, left.Rul, 80.0);
    }

    [Fact]
    public void Lives_far_longer_than_the_watch_are_extrapolated_with_wide_bounds_and_one_caveat()
    {
        var model = Train([.. Lives(500, level => Exponential.InvCDF(1e-4, level)).Select(life => life.CensoredAt(200))]);
        var prognosis = model.Predict(New);

        Assert.Contains("extrapolation", model.Caveat, StringComparison.Ordinal);
        Assert.Equal(PrognosisStatus.Ok, prognosis.Status);
        Assert.InRange(prognosis.Remaining!.Rul, 7000, 13_000);
        Assert.InRange(prognosis.Remaining.Upper, Exponential.InvCDF(1e-4, 0.95), double.MaxValue);
        Assert.Equal(1 - Math.Exp(-0.02), model.Chance(New, 200), 0.002);
    }

    [Fact]
    public void Failures_at_age_0_count_for_new_lives_alone()
    {
        var model = Train(Lives(100, level => level < 0.2 ? 0 : 100 * Math.Cbrt(-Math.Log((1 - level) / 0.8))));

        Assert.Equal(0.2, model.Chance(New, 0), 1e-9);
        Assert.Equal(0.8 * 89.3, model.Predict(New).Remaining!.Rul, 1.0);
        Assert.Equal(0, model.Chance(new(new("used"), [], 1, false), 1), 0.001);
    }

    [Fact]
    public void A_bathtub_curve_is_followed_where_a_Weibull_law_cannot()
    {
        var model = Train(Lives(600, level => level < 0.25 ? 200 * level : 1000 * Math.Pow(-Math.Log((1 - level) / 0.75), 0.2)));

        Assert.Equal(0.25, model.Chance(New, 50), 0.04);
        Assert.Equal(1 - Math.Exp(Math.Pow(0.9, 5) - 1), model.Chance(new(new("old"), [], 900, false), 100), 0.06);
    }

    [Theory]
    [InlineData("survival")]
    [InlineData("auto")]
    public void With_no_failure_the_answer_is_a_bound_and_says_so(string method)
    {
        var lives = Lives(400, level => 1000 * level).Select(life => new Life(life.Id, [], life.End, false)).ToList();
        var model = Train(lives, method);

        Assert.Contains("bound", model.Caveat, StringComparison.Ordinal);
        Assert.Equal(PrognosisStatus.AgeOnly, model.Predict(lives[200]).Status);
        Assert.Contains("bound", model.Predict(lives[200]).Reason, StringComparison.Ordinal);

        // One failure in the sum of the squared ages, and 100 more for each raises that sum by a third.
        Assert.Equal(0.33, lives.Sum(life => model.Chance(life, 100)), 0.06);
    }

    private static Model Train(IEnumerable<Life> lives, string method = "survival") => Model.Load(new FleetDefinition { Method = method }.Train(lives).Save());

    private static Life[] Lives(int count, Func<double, double> quantile) =>
        [.. Enumerable.Range(0, count).Select(rank => new Life(new($"{rank}"), [], quantile((rank + 0.5) / count), true))];
}
