using Fleet.Prognostics.Methods.Survival;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Methods.Survival;

public sealed class SurvivalTests
{
    // The remission times under 6-MP of Freireich et al. (1963), the usual example of censored data.
    private static readonly (double End, bool Failed)[] Remissions =
    [
        .. new double[] { 6, 6, 6, 7, 10, 13, 16, 22, 23 }.Select(end => (end, true)),
        .. new double[] { 6, 9, 10, 11, 17, 19, 20, 25, 32, 32, 34, 35 }.Select(end => (end, false)),
    ];

    // statsmodels.api.SurvfuncRight(times, failed).surv_prob
    [Theory]
    [InlineData(5.9, 1)]
    [InlineData(6, 0.8571428571428572)]
    [InlineData(9.5, 0.8067226890756303)]
    [InlineData(10, 0.7529411764705883)]
    [InlineData(16, 0.6274509803921569)]
    [InlineData(99, 0.44817927170868355)]
    public void Kaplan_Meier_agrees_with_statsmodels(double age, double expected) =>
        Assert.Equal(expected, KaplanMeier.Fit(Remissions.Select(life => (0.0, life.End, life.Failed, 1.0))).Survival(age), 12);

    [Fact]
    public void The_Weibull_fit_agrees_with_SciPy()
    {
        // scipy.stats.weibull_min.fit(ends, floc=0), and scipy.optimize.minimize of its logpdf and logsf for the censored lives.
        var complete = Fit(new double[] { 81, 95, 102, 110, 118, 124, 139, 151 }.Select(end => new Life(new("any"), [], end, true)));
        var censored = Fit(Remissions.Select(life => new Life(new("any"), [], life.End, life.Failed)));

        Assert.Equal(5.910968, complete.Shape, 1e-3);
        Assert.Equal(124.025162, complete.Scale, 1e-3);
        Assert.Equal(1.353735, censored.Shape, 1e-4);
        Assert.Equal(33.765150, censored.Scale, 1e-3);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(150)]
    public void Lives_without_memory_have_the_same_time_left_at_any_age(double age)
    {
        var ends = Enumerable.Range(0, 1000).Select(rank => Exponential.InvCDF(0.01, (rank + 0.5) / 1000));
        var left = SurvivalModel.Fit([.. ends.Select(end => new Life(new("any"), [], end, failed: true))]).Predict(age).Distribution;

        Assert.Equal(100, left.Mean, 2.0);
        Assert.Equal(100 * Math.Log(2), left.Quantile(0.5), 1.0);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void The_interval_holds_the_next_life_nine_times_in_ten_even_with_few_lives(int count)
    {
        var law = new Weibull(3, 100, new Random(5));
        var coverage = Enumerable.Range(0, 300).Average(_ =>
        {
            var left = SurvivalModel.Fit([.. law.Samples().Take(count).Select(end => new Life(new("any"), [], end, true))])
                .Predict(0);
            return law.CumulativeDistribution(left.Distribution.Quantile(0.95)) - law.CumulativeDistribution(
                left.Distribution.Quantile(0.05));
        });

        Assert.InRange(coverage, 0.86, 0.95);
    }

    private static CensoredWeibull Fit(IEnumerable<Life> lives) => CensoredWeibull.Fit([.. lives.Select(life => (life, 1.0))]);
}
