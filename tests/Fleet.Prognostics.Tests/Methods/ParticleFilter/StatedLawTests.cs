using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Numerics;
using Fleet.Studies.Reproduction;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Fleet.Prognostics.Tests.Methods.ParticleFilter;

public sealed class StatedLawTests
{
    private const string Steady = "linear.rate=1 initial=0 process-noise=0.2 sensor-noise=0.5";

    /// <summary>The sharp sensor makes the filter take readings in parts.</summary>
    [Theory]
    [InlineData(0, 2)]
    [InlineData(0.2, 2)]
    [InlineData(0.2, 0.1)]
    public void On_a_linear_Gaussian_model_it_agrees_with_the_Kalman_filter(double rateSpread, double noise)
    {
        var settings = $"linear.rate=1,{rateSpread} initial=5,3 additive-noise=0.5 sensor-noise={noise} particles=60000";
        var tracker = Filters.Train(200, settings).NewTracker();
        var (random, matrices) = (Seeds.Stream(1), Matrix<double>.Build);
        var mean = Vector<double>.Build.Dense([5, 1]);
        var covariance = matrices.DenseOfDiagonalArray([9, rateSpread * rateSpread]);
        var (age, level) = (0, 7.0);
        for (var reading = 0; reading < 15; reading++)
        {
            var time = 1 + (reading % 4);
            age += time;
            level += Normal.Sample(random, (1 + rateSpread) * time, 0.5 * Math.Sqrt(time));
            var value = Normal.Sample(random, level, noise);
            tracker.Observe(new(age, new[] { value }));

            var move = matrices.DenseOfRowArrays([1, time], [0, 1]);
            mean = move * mean;
            covariance = (move * covariance * move.Transpose()) + matrices.DenseOfDiagonalArray([0.25 * time, 0]);
            var gain = covariance.Column(0) / (covariance[0, 0] + (noise * noise));
            mean += gain * (value - mean[0]);
            covariance -= gain.OuterProduct(covariance.Row(0));
        }

        var prognosis = tracker.Predict(explain: true);
        foreach (var (index, name) in (rateSpread > 0 ? (string[])["indicator", "parameter.rate"] : ["indicator"]).Index())
        {
            // Sampling moves a mean by about 0.06 of its spread over the 45 or so resamplings of the sharp sensor.
            var spread = Math.Sqrt(covariance[index, index]);
            Assert.Equal(mean[index], prognosis.Figure(name), 0.15 * spread);
            Assert.Equal(spread, prognosis.Figure(name + "_sd"), 0.04 * spread);
        }

        var upper = prognosis.Evidence.Curves.Single(curve => curve.Name == "forecast_upper");
        var ahead = Vector<double>.Build.Dense([1, upper.Ages[8] - age]);
        var spreadAhead = Math.Sqrt((ahead * covariance * ahead) + (0.25 * ahead[1]));
        Assert.Equal((ahead * mean) + (1.645 * spreadAhead), upper.Values[8], 0.1 * spreadAhead);
    }

    [Fact]
    public void A_drift_with_additive_noise_fails_at_an_inverse_Gaussian_time()
    {
        var model = Filters.Train(100, "linear.rate=1 initial=0 step=0.1 additive-noise=0.5 sensor-noise=1 particles=20000");

        var remaining = model.Predict([(0, 0)]).Remaining!;

        // The shape is the distance squared over the variance in a unit of time. Whole steps overshoot by about 0.3.
        Assert.All([0.05, 0.5, 0.95], level =>
            Assert.Equal(level, InverseGaussian.CDF(100, 100 * 100 / 2.5, remaining.Distribution.Quantile(level) - 0.3), 0.012));
    }

    [Fact]
    public void Given_the_true_crack_law_its_bounds_hold_and_its_error_is_near_the_least_possible()
    {
        var model = Filters.Train(WithFewerParticles(PaperFilters.Crack()));
        var scored = new CrackCase().Lives(250, seed: 1).SelectMany(life => new TimeGrid(143.2).Score(model, life)).ToList();
        var metrics = new Metrics(scored, 0.9);
        var within99 = scored.Average(one => one.Remaining.Distribution.Cumulative(one.Truth) is >= 0.005 and <= 0.995 ? 1 : 0);

        Assert.InRange(metrics.Coverage, 0.87, 0.93);
        Assert.InRange(within99, 0.96, 1);
        Assert.InRange(metrics.Rmse, 0, 66);
    }

    [Fact]
    public void Given_the_true_creep_law_with_unknown_parameters_its_bounds_hold()
    {
        var model = Filters.Train(WithFewerParticles(PaperFilters.BladeCreep(BladeMaterial.Typical, BladeMaterial.Spread)));

        Assert.InRange(model.Score(new BladeCreepCase().Lives(300, seed: 1), apart: 480).Coverage, 0.87, 0.93);
    }

    [Fact]
    public void An_unknown_parameter_is_found_and_does_not_collapse()
    {
        var model = Filters.Train(2000, "linear.rate=1,0.3 initial=0 process-noise=0.3 sensor-noise=0.2");

        var estimates = Enumerable.Range(1, 25).Select(seed =>
        {
            var (random, level) = (Seeds.Stream(seed), 0.0);
            var prognosis = model.Predict(Enumerable.Range(1, 400).Select(age =>
                ((double)age, (level += 1.4 * LogNormal.Sample(random, 0, 0.3)) + Normal.Sample(random, 0, 0.2))));
            return (Error: prognosis.Figure("parameter.rate") - 1.4, Spread: prognosis.Figure("parameter.rate_sd"));
        }).ToList();

        // The real error is what the particles say that it is, and near the 0.022 that 400 steps allow.
        Assert.InRange(Math.Sqrt(estimates.Average(one => Math.Pow(one.Error / one.Spread, 2))), 0.6, 1.35);
        Assert.InRange(estimates.Average(one => one.Spread), 0.015, 0.05);
    }

    [Fact]
    public void One_wild_reading_is_doubted_while_it_is_the_last_and_then_forgotten()
    {
        var model = Filters.Train(100, Steady);
        var readings = Line(30, age => age == 20 ? 90 : age);

        var (doubted, later) = (model.Predict(readings.Take(20)), model.Predict(readings));

        Assert.Equal(PrognosisStatus.Unfamiliar, doubted.Status);
        Assert.InRange(doubted.Remaining!.Lower, 0, 10);
        Assert.InRange(doubted.Remaining.Upper, 78, 90);
        Assert.Equal(PrognosisStatus.Ok, later.Status);
        Assert.Equal(69, later.Remaining!.Rul, 1.5);
    }

    [Fact]
    public void A_jump_that_lasts_is_believed()
    {
        var prognosis = Filters.Train(100, Steady).Predict(Line(25, age => age >= 20 ? age + 50 : age));

        Assert.Equal(75, prognosis.Figure("indicator"), 1.0);
        Assert.InRange(25, prognosis.Remaining!.Lower, prognosis.Remaining.Upper);
    }

    [Fact]
    public void An_asset_that_outruns_its_law_is_not_promised_the_laws_life()
    {
        var prognosis = Filters.Train(100, Steady).Predict(Line(25, age => 2 * age));

        Assert.InRange(25, prognosis.Remaining!.Lower, prognosis.Remaining.Upper);
        Assert.InRange(prognosis.Remaining.Rul, 18, 33);
    }

    [Fact]
    public void A_falling_indicator_wears_at_the_stated_rate()
    {
        var model = Filters.Train(40, "linear.rate=0.5 process-noise=0.1 sensor-noise=0.3");

        Assert.Equal(100, model.Predict(Line(20, age => 100 - (0.5 * age))).Remaining!.Rul, 2.0);
    }

    /// <summary>A float near 101,325 moves in steps of 0.0078, which is more than the wear of one step.</summary>
    [Theory]
    [InlineData("linear.rate")]
    [InlineData("norton.coefficient")]
    public void A_steady_law_keeps_its_rate_on_an_indicator_with_a_large_offset(string rate)
    {
        var model = Filters.Train(101_425, $"{rate}=0.005 process-noise=0.01 sensor-noise=0.5");

        var remaining = model.Predict(Line(100, step => 101_325 + (0.5 * step)).Select(one => (100 * one.Age, one.Value))).Remaining!;

        Assert.All([remaining.Lower, remaining.Upper], bound => Assert.Equal(50 / 0.005, bound, 100.0));
    }

    [Theory]
    [InlineData("linear.rate=-0.5", "linear.rate is '-0.5', and must be above 0, since a law describes the damage")]
    [InlineData("linear.rate=0", "must be above 0")]
    [InlineData("exponential.rate=0 exponential.growth=-0.1", "exponential.rate is '0', and must be above 0")]
    [InlineData("paris.coefficient=-1", "paris.coefficient is '-1', and must be a number above 0")]
    [InlineData("paris.exponent=1,2,3", "a mean and a standard deviation")]
    [InlineData("law=linear paris.exponent=2", "there are some for paris")]
    [InlineData("sensor=gaussian sensor-gain=2", "must be logit")]
    [InlineData("law=wishful", "one of: linear, exponential")]
    public void A_wrong_setting_is_named(string settings, string expected) =>
        Assert.Contains(
            expected, Assert.Single(DefinitionRules.Check(Filters.Define(1, settings))).Message, StringComparison.Ordinal);

    private static FleetDefinition WithFewerParticles(FleetDefinition definition) =>
        definition with { Settings = new Dictionary<string, string>(definition.Settings) { ["particle-filter.particles"] = "512" } };

    private static (double Age, double Value)[] Line(int count, Func<double, double> value) =>
        [.. Enumerable.Range(1, count).Select(age => ((double)age, value(age)))];
}
