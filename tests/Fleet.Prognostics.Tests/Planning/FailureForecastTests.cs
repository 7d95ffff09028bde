using Fleet.Prognostics.Planning;
using MathNet.Numerics.Distributions;
using static Fleet.Prognostics.Tests.Planning.Prospects;

namespace Fleet.Prognostics.Tests.Planning;

public sealed class FailureForecastTests
{
    private static readonly double[] Levels = [0.05, 0.5, 0.95, 0.99];

    [Fact]
    public void Independent_assets_that_fail_once_give_the_binomial_law()
    {
        var forecast = Make([.. Enumerable.Repeat(Uniform(0, 100), 40)], new(10, 3), null, correlation: 0);
        Assert.Equal(4, forecast[2].Own.Expected, 9);
        Assert.Equal(12, forecast[2].Cumulative.Expected, 9);
        AssertFollows(count => Binomial.CDF(0.1, 40, count), forecast[2].Own);
        AssertFollows(count => Binomial.CDF(0.3, 40, count), forecast[2].Cumulative);
    }

    [Fact]
    public void Parts_with_a_constant_hazard_that_fail_again_give_the_Poisson_law()
    {
        var life = Weibull(1, 20);
        var forecast = Make([.. Enumerable.Repeat(new Prospect(0, life), 5)], new(15, 4), new(life, 50), correlation: 0);
        Assert.Equal(15, forecast[3].Cumulative.Expected, 0.1);
        Assert.Equal(15 - (5 * (1 - Math.Exp(-3))), forecast[3].Cumulative.Repeats, 0.1);
        AssertFollows(count => Poisson.CDF(3.75, count), forecast[3].Own);
        AssertFollows(count => Poisson.CDF(15, count), forecast[3].Cumulative);
    }

    [Fact]
    public void A_shared_error_keeps_the_interval_of_a_large_fleet_as_wide_as_the_Vasicek_law()
    {
        var total = Make([.. Enumerable.Repeat(Uniform(0, 100), 20_000)], new(10, 1), null, correlation: 0.05)[0].Cumulative;
        static double Share(double level) =>
            Normal.CDF(0, 1, (Normal.InvCDF(0, 1, 0.1) + (Math.Sqrt(0.05) * Normal.InvCDF(0, 1, level))) / Math.Sqrt(0.95));
        Assert.Equal(2000, total.Expected, 6);
        Assert.All(Levels, level => Assert.Equal(Share(level), total.Quantile(level) / 20_000.0, 0.004));
    }

    [Fact]
    public void An_overdue_asset_fails_in_the_first_period_and_a_certain_one_in_its_own()
    {
        var forecast =
            Make([Uniform(0, 0), Uniform(20, 20), Uniform(50, 50) with { Pace = 2 }], new(10, 4), null, correlation: 0.1);
        Assert.Equal(
            [(1, 1), (1, 1), (1, 1), (0, 0)], forecast.Select(period => (period.Own.Quantile(0), period.Own.Quantile(1))));
    }

    [Fact]
    public void Periods_that_cover_too_many_lives_are_refused()
    {
        var law = new LifeLaw(Even(1, 1), 50);
        Assert.Equal(0, Make([Uniform(1e6, 1e6)], new(FailureForecast.MostRepeats, 1), law, 0)[0].Own.Expected);
        Assert.Throws<FleetException>(() => Make([Uniform(1e6, 1e6)], new(FailureForecast.MostRepeats + 1, 1), law, 0));
    }

    /// <summary>Each quantile is the law's, up to three standard errors of 20,000 draws.</summary>
    private static void AssertFollows(Func<int, double> cumulative, FailureCount count) => Assert.All(Levels, level =>
    {
        var slack = 3 * Math.Sqrt(level * (1 - level) / 20_000);
        Assert.InRange(level, cumulative(count.Quantile(level) - 1) - slack, cumulative(count.Quantile(level)) + slack);
    });

    private static List<(FailureCount Own, FailureCount Cumulative)> Make(
        Prospect[] assets, Periods periods, LifeLaw? law, double correlation) =>
        FailureForecast.Make([new(assets, law, correlation)], periods, TestContext.Current.CancellationToken).ByPeriod;
}
