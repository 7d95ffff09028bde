using Fleet.Prognostics.Preparation.Pretreatment;

namespace Fleet.Prognostics.Tests.Preparation.Pretreatment;

public sealed class MonotonicityTests
{
    // scipy.stats.spearmanr(range(8), [1, 3, 3, 2, 5, 5, 5, 4])
    [Fact]
    public void Ties_take_their_mean_rank_and_missing_values_are_left_out() =>
        Assert.Equal(0.7488186396138605, Monotonicity.Spearman([1, 3, 3, double.NaN, 2, 5, 5, 5, 4]), 12);

    [Fact]
    public void A_signal_that_always_falls_scores_minus_one() => Assert.Equal(-1, Monotonicity.Spearman([900, 8, 7.5, -1]), 12);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(5)]
    public void A_constant_signal_scores_zero(int count) => Assert.Equal(0, Monotonicity.Spearman(Enumerable.Repeat(2.0, count)));
}
