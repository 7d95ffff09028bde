using Fleet.Prognostics.Planning;

namespace Fleet.Prognostics.Tests.Planning;

public sealed class PolicyBacktestTests
{
    private static readonly Costs Costs = new(1, 10);

    [Fact]
    public void The_fixed_age_comes_from_the_training_lives_alone()
    {
        var backtest = new PolicyBacktest([new(Lives(100, 104, 130), Lives(60, 95, 120))], Costs, period: 5);

        // The last decision before 100 is at 95. The life that ends at 95 has failed by then.
        Assert.Equal(new(3, 2, 60 + 95 + 95, 25), backtest.FixedAge);
        Assert.Equal(21.0 / 250, backtest.FixedAge.CostRate(Costs), 12);
        Assert.Equal(30.0 / 275, backtest.RunToFailure.CostRate(Costs), 12);
        Assert.Equal(3.0 / 275, backtest.PerfectForesight.CostRate(Costs), 12);
    }

    [Fact]
    public void Where_a_failure_costs_no_more_the_best_age_is_never() =>
        Assert.Equal(new(1, 1, 500, 0), new PolicyBacktest([new(Lives(100, 130), Lives(500))], new(1, 1), 5).FixedAge);

    [Fact]
    public void A_censored_life_is_in_no_cost()
    {
        Life[] heldOut = [.. Lives(80), new(new("removed"), [], 40, failed: false)];
        Assert.Equal(new(1, 1, 80, 0), new PolicyBacktest([new(Lives(100), heldOut)], Costs, 5).RunToFailure);
    }

    private static Life[] Lives(params double[] ends) => [.. ends.Select(end => new Life(new($"{end}"), [], end, failed: true))];
}
