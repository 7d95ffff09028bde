using Fleet.Prognostics.Methods.Wiener;
using Fleet.Prognostics.Tests.Methods.Matching;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Tests.Methods.Wiener;

public sealed class WienerTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.08)]
    public void The_filter_equals_the_dense_Gaussian_posterior(double swing)
    {
        double[] ages = [0.1, 0.25, 0.3, 0.6];
        double[] readings = [0.15, 0.3, 0.38, 0.7];
        var variances = new Variances(0.002, 0.04, 0.01, 0.03, [0.001]) { Swings = swing > 0 ? [swing, swing] : [] };
        double Swing(double one, double other) => swing * swing * Math.Exp(-Math.Abs(one - other) / PaceFilter.SwingTime);
        static double Covariance(double one, double other) => one > other
            ? Covariance(other, one)
            : 0.002 + (0.04 * one * other) + (0.01 * one) + (0.03 * one * one * ((3 * other) - one) / 6);
        var joint = Matrix<double>.Build.Dense(
            4, 4, (row, column) => Covariance(ages[row], ages[column]) + Swing(ages[row], ages[column]) + (row == column ? 0.001 : 0));
        var withLater = Vector<double>.Build.Dense(4, row => Covariance(ages[row], 0.9) + Swing(ages[row], 0.9));
        var gains = joint.Solve(withLater);

        var filter = ages.Zip(readings)
            .Aggregate(
                PaceFilter.New(variances), (belief, next) => belief.At(next.First, variances).Given(next.Second, variances))
            .At(0.9, variances)
            .Shown(swing);

        Assert.Equal(0.9 + (gains * Vector<double>.Build.Dense(4, row => readings[row] - ages[row])), filter.Progress, 10);
        Assert.Equal(Covariance(0.9, 0.9) + (swing * swing) - (gains * withLater), filter.ProgressVariance, 10);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(45)]
    public void The_clock_of_exponential_wear_is_its_logarithm_also_where_no_life_got_far(double watched)
    {
        // Wear is 10^(age / life), for lives of 80, 100 and 125. All are watched for the same time, so the fastest gets furthest.
        var paths = new double[] { 80, 100, 125 }.Select(life =>
        {
            var ages = Generate.LinearSpaced(30, 0, Math.Min(watched, life));
            return new RisingPath(ages, Array.ConvertAll(ages, age => Math.Pow(10, age / life)));
        });

        var clock = WearClock.Fit([.. paths], 10, 0.001);

        Assert.Equal(100, clock.TypicalLife, 2.0);
        Assert.All(new double[] { 1, 2, 5, 10 }, wear => Assert.Equal(Math.Log10(wear), clock.ProgressAt(wear), 0.02));
    }

    [Fact]
    public void The_clock_of_even_wear_is_straight_though_its_three_lives_were_not()
    {
        // Each life is a gamma process that gains 1 in 100 on average, and by half way strays from its own line by 0.035.
        var random = new Random(3);
        RisingPath Path()
        {
            var wear = 0.0;
            var gained = Enumerable.Range(0, 100).Select(_ => wear += Gamma.Sample(random, 2, 200)).ToList();
            return new(Generate.LinearSpaced(101, 0, 100 / wear), [0, .. gained.Select(one => one / wear)]);
        }

        var clocks = Enumerable.Range(0, 20).Select(_ => WearClock.Fit([Path(), Path(), Path()], 1, 0.1));

        // The mean of three such lives would stray by 0.035 / sqrt(3) = 0.02.
        Assert.InRange(clocks.Select(clock => clock.ProgressAt(0.5) - 0.5).RootMeanSquare(), 0, 0.012);
    }

    [Fact]
    public void Lives_that_were_all_removed_teach_it_past_the_longest_of_them()
    {
        var fleet = new WearingFleet();
        var model = fleet.Definition("wiener").Train(fleet.Lives(20).Select(life => WearingFleet.Removed(life, 60)));
        var metrics = model.ScoredOn(fleet.Lives(60, 500));

        Assert.InRange(Math.Abs(metrics.Bias), 0, 6);
        Assert.InRange(metrics.Coverage, 0.85, 1);
        Assert.Contains(model.Notes, note => note.Contains("extrapolated", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("wiener")]
    [InlineData("auto")]
    public void A_young_asset_whose_signal_recovers_is_not_promised_many_lives(string method)
    {
        // Wear is flat at first, and all lives end near 100.
        var fleet = new WearingFleet();
        Life Knee(int end) => new(
            new($"unit-{end}"), [.. Enumerable.Range(1, end).Select(age => fleet.Reading(age, 1 + (9 * Math.Pow((double)age / end, 4))))], end, failed: true);
        var model = fleet.Definition(method).Train([Knee(90), Knee(100), Knee(115)]);

        var prognosis = model.Explain(Enumerable.Range(1, 12).Select(age => fleet.Reading(age, 1 - (0.001 * age))));

        Assert.Equal(PrognosisStatus.Unfamiliar, prognosis.Status);
        Assert.InRange(prognosis.Remaining!.Safe, 0, 115);
        Assert.InRange(prognosis.Remaining.Rul, 50, 400);
        Assert.InRange(100 - 12, prognosis.Remaining.Lower, prognosis.Remaining.Upper);
    }

    [Fact]
    public void A_pace_far_below_the_librarys_is_believed_once_it_has_lasted()
    {
        var fleet = new WearingFleet();
        var model = fleet.Definition("wiener").Train(fleet.Lives(20));

        // It reaches the threshold at 500.
        var prognosis = model.Explain(Enumerable.Range(1, 50).Select(step => fleet.Reading(4 * step, Math.Pow(10, 4 * step / 500.0))));

        Assert.InRange(300, prognosis.Remaining!.Lower, prognosis.Remaining.Upper);
        Assert.Equal(300, prognosis.Remaining.Rul, 100.0);
    }
}
