using Fleet.Prognostics.Methods.Gpr;
using Fleet.Prognostics.Tests.Methods.Matching;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Methods.Gpr;

public sealed class GprMethodTests
{
    [Fact]
    public void The_passage_of_a_line_with_a_known_spread_is_a_normal_law_cut_at_the_present()
    {
        // The wear is 0.9 + t with a standard deviation of 0.05, so it passes 1 at a normal time that has not yet come.
        var times = Generate.LinearSpaced(11, 0, 1);
        var passage =
            TimeForecast.Cross(times, Array.ConvertAll(times, time => 0.9 + time), [.. times.Select(_ => 0.0025)], 1, 0);

        var mean = passage.Times.Zip(passage.Weights, (time, weight) => time * weight).Sum();

        Assert.Equal(0.1 + (0.05 * Normal.PDF(0, 1, 2) / Normal.CDF(0, 1, 2)), mean, 2e-4);
    }

    [Theory]
    [InlineData("state-over-time")]
    [InlineData("rate-over-time")]
    [InlineData("rate-over-state")]
    public void Each_form_finds_where_a_falling_line_meets_the_threshold_and_draws_the_way_there(string form)
    {
        var random = new Random(1);
        var model = (Examples.Definition("gpr", $"gpr.form={form}", "gpr.warp=0") with { Threshold = 2 })
            .Train(
                Enumerable.Range(0, 5).Select(life => Examples.Life($"{life}", 80 + (6 * life), Line(80 + (6 * life), random))));

        var prognosis = model.Explain(Examples.Readings(60, Line(90, random)));

        var curves = prognosis.Evidence.Curves.ToDictionary(curve => curve.Name);
        double At(string name, double age) => Interpolate.Linear(curves[name].Ages, curves[name].Values).Interpolate(age);
        Assert.Equal(30, prognosis.Remaining!.Rul, 2.0);
        Assert.InRange(30, prognosis.Remaining.Lower, prognosis.Remaining.Upper);
        Assert.Equal(2.5, At("forecast", 75), 0.05);
        Assert.InRange(At("forecast", 75), At("forecast_lower", 75), At("forecast_upper", 75));
    }

    [Fact]
    public void Lives_that_were_all_removed_teach_the_bend_that_an_asset_has_yet_to_show()
    {
        static double Wear(double age) => (0.002 * age) + (0.02 * Math.Max(age - 60, 0));
        var random = new Random(1);
        var model = (Examples.Definition("gpr") with { Threshold = 1 }).Train(Enumerable.Range(0, 4).Select(life =>
            Examples.Life($"{life}", 90 + life, age => Normal.Sample(random, Wear(age), 0.005), failed: false)));

        Assert.Equal(100, model.Explain(Examples.Readings(40, Wear)).Figure("mean_path_failure_age"), 5.0);
    }

    [Fact]
    public void With_no_library_the_assets_own_trend_is_run_on_and_the_bounds_close_in()
    {
        var model = (Examples.Definition("gpr") with { Threshold = 2 }).Train();
        var readings = Examples.Readings(90, Line(100, new Random(1)));

        var (early, late) = (model.Explain(readings[..31]).Remaining!, model.Explain(readings).Remaining!);

        Assert.Equal(PrognosisStatus.Unknown, model.Explain(readings[..3]).Status);
        Assert.InRange(70, early.Lower, early.Upper);
        Assert.InRange(10, late.Lower, late.Upper);
        Assert.Equal(10, late.Rul, 2.0);
        Assert.InRange(late.Upper - late.Lower, 0, (early.Upper - early.Lower) / 4);
    }

    [Fact]
    public void A_lone_spike_is_forgotten_once_the_next_reading_is_back()
    {
        var model = (Examples.Definition("gpr") with { Threshold = 2 }).Train();
        var readings = Examples.Readings(20, Line(40, new Random(1)));
        Reading[] spiked = [.. readings[..11], new(10.5, new[] { -400.0 }), .. readings[11..]];

        Assert.Equal(model.Explain(readings).Remaining!.Rul, model.Explain(spiked).Remaining!.Rul);
    }

    [Fact]
    public void An_unknown_kernel_is_refused_with_the_known_ones()
    {
        var definition = Examples.Definition("gpr", "gpr.own-kernel=rq,cubic") with { Threshold = 1 };

        Assert.Contains("poly3", Assert.Throws<FleetException>(() => definition.Train()).Message, StringComparison.Ordinal);
    }

    /// <summary>Falls from 5 to 2 over a life.</summary>
    private static Func<double, double> Line(int end, Random random) => age => Normal.Sample(random, 5 - (3 * age / end), 0.01);
}
