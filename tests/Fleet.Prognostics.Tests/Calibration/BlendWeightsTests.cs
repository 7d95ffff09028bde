using Fleet.Prognostics.Calibration;

namespace Fleet.Prognostics.Tests.Calibration;

public sealed class BlendWeightsTests
{
    [Fact]
    public void With_no_lives_the_weights_are_the_priors()
    {
        var weights = BlendWeights.ByJointError([3, 0, 1], new double[3, 3], lives: 0);

        Assert.Equal([0.75, 0, 0.25], weights, (expected, actual) => Math.Abs(expected - actual) < 1e-12);
    }

    /// <summary>The first weight of least variance is (v₂ - c) / (v₁ + v₂ - 2c) (Bates and Granger 1969).</summary>
    [Theory]
    [InlineData(4, 0, 0.8)]
    [InlineData(2, -1, 0.6)]
    [InlineData(2, 1.2, 1)]
    public void With_many_lives_they_are_those_of_least_variance(double otherVariance, double covariance, double expected)
    {
        var products = new[,] { { 1, covariance }, { covariance, otherVariance } };
        var weights = BlendWeights.ByJointError([1, 5], products, lives: 10_000);

        Assert.Equal(expected, weights[0], 0.01);
    }

    [Fact]
    public void A_member_that_never_erred_takes_all() =>
        Assert.Equal(1, BlendWeights.ByJointError([1, 1], new[,] { { 0.0, 0 }, { 0, 1 } }, lives: 3)[0], 9);
}
