using Fleet.Prognostics.Calibration;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Calibration;

public sealed class BlendTests
{
    [Fact]
    public void Members_that_err_alike_share_the_weight_and_a_poor_one_gets_none()
    {
        var random = new Random(1);
        double[] Erring(double spread) => Bell(Normal.Sample(random, 1000, spread), spread);
        var blend = Fit([1, 1, 1], Lives(3000, _ => [Erring(10), Erring(10), Erring(13)]));

        Assert.Equal(0.5, blend.Weights[0], 0.2);
        Assert.Equal(0, blend.Weights[2]);
    }

    [Theory]
    [InlineData(10, 1)]
    [InlineData(5, 2)]
    public void Bounds_are_widened_by_as_much_as_they_were_too_narrow(double claimed, double expected)
    {
        var blend = Fit([1], Lives(1000, life => [Bell(Normal.InvCDF(1000, 10, (life + 0.5) / 1000), claimed)]));

        Assert.Equal(expected, blend.Widening, 0.05);
    }

    [Fact]
    public void Two_lucky_lives_neither_overturn_the_prior_nor_narrow_the_bounds()
    {
        var blend = Fit([3, 1], Lives(2, life => [Bell(990 + (20 * life), 10), Bell(1008 - (2 * life), 10)]));

        Assert.InRange(blend.Weights[0], 0.5, 0.75);
        Assert.InRange(blend.Widening, 1, 2);
    }

    [Fact]
    public void A_member_without_an_answer_gives_its_weight_to_the_others()
    {
        var blended = new Blend([0.2, 0.2, 0.6], 1).Apply([Bell(100, 10), null, Bell(200, 30)]);

        Assert.All(Bell(175, 25).Zip(blended), pair => Assert.Equal(pair.First, pair.Second, 9));
    }

    private static double[] Bell(double mean, double spread) =>
        Array.ConvertAll(Quantiles.Scores, score => mean + (spread * score));

    private static HeldOutLife[] Lives(int count, Func<int, double[][]> members) =>
        [.. Enumerable.Range(0, count).Select(life => new HeldOutLife(new($"unit-{life}"), 1000, true, [new(0, members(life))]))];

    private static Blend Fit(double[] prior, HeldOutLife[] lives) =>
        new BlendFitter(new(), prior, BlendWeights.ByOwnError, membersAreCalibrated: true).Fit(lives);
}
