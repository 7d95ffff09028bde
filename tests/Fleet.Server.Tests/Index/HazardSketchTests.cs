using Fleet.Contracts;
using Fleet.Prognostics;
using MathNet.Numerics;

namespace Fleet.Server.Tests.Index;

/// <summary>An asset with no sensors, whose life follows Weibull's law with a scale of 200 days, is aged from its sketch.</summary>
public sealed class HazardSketchTests
{
    private const double Day = AssetClock.Day;

    private static readonly FleetDefinition Definition = new() { TimeAxis = TimeAxis.Timestamp, StaleAfter = 1 };

    [Theory]
    [InlineData(0.7, 0, 0)]
    [InlineData(0.7, 0, 300)]
    [InlineData(1, 50, 5000)]
    [InlineData(3, 0, 150)]
    [InlineData(4, 20, 25)]
    [InlineData(4, 280, 0)]
    [InlineData(4, 280, 3)]
    [InlineData(4, 280, 40)]
    public void Its_numbers_are_those_of_the_law_given_survival_until_now(double shape, double sketchedAt, double later)
    {
        var age = sketchedAt + later;
        var viewpoint = Viewpoint.Of(Definition, age * Day);
        var aged = viewpoint.Aged(OutlookOf(shape, sketchedAt));
        double Quantile(double chance) => (200 * Math.Pow(Math.Pow(age / 200, shape) - Math.Log(1 - chance), 1 / shape)) - age;
        var left = aged.Remaining!;

        Assert.Equal((age, 0), (aged.Age(Day), viewpoint.Silence(aged)));
        Assert.NotEqual(PrognosisStatus.Stale, viewpoint.Status(aged));
        Assert.All(
            [
                left.Rul / Mean(shape, age), left.Lower / Quantile(0.05), left.Upper / Quantile(0.95), left.Safe / Quantile(0.1),
                viewpoint.Probability(aged, Quantile(0.002))!.Value / 0.002, viewpoint.Probability(aged, Quantile(0.3))!.Value / 0.3,
            ],
            ratio => Assert.InRange(ratio, 0.975, 1.025));
    }

    [Fact]
    public void The_horizon_counts_from_now()
    {
        var viewpoint = Viewpoint.Of(Definition with { Horizon = 30 }, 500 * Day);
        var aged = viewpoint.Aged(OutlookOf(shape: 1, age: 0) with { Hazard = HazardSketch.Of(0, Remaining(1, 0), null) });
        var chance = 1 - Math.Exp(-30.0 / 200);
        Assert.Equal(chance, viewpoint.Probability(aged, 30)!.Value, 0.002);
        Assert.Equal(200 * chance, aged.Remaining!.Rul, 0.1);
        Assert.Equal(30, aged.Remaining.Upper);
    }

    [Theory]
    [InlineData(300, PrognosisStatus.Ok)]
    [InlineData(400, PrognosisStatus.Unfamiliar)]
    [InlineData(1e6, PrognosisStatus.Unfamiliar)]
    public void One_that_has_outlived_nearly_all_of_its_kind_is_unfamiliar_and_keeps_finite_numbers(double age, PrognosisStatus status)
    {
        var aged = Viewpoint.Of(Definition, age * Day).Aged(OutlookOf(shape: 4, age: 0));
        Assert.Equal(status, aged.Status);
        Assert.InRange(aged.Remaining!.Rul, 0, 15);
    }

    [Fact]
    public void A_chance_of_failing_when_new_is_past_once_it_has_run()
    {
        var distribution = RulDistribution.Mix([(RulDistribution.At(0), 0.1), (Remaining(1, 0), 0.9)]);
        var outlook = OutlookOf(1, 0) with { Hazard = HazardSketch.Of(0, distribution, null) };
        double ChanceAt(double age) => Viewpoint.Of(Definition, age * Day) is var viewpoint ? viewpoint.Probability(viewpoint.Aged(outlook), 20)!.Value : 0;
        Assert.Equal(1 - (0.9 * Math.Exp(-0.1)), ChanceAt(0), 0.005);
        Assert.Equal(1 - Math.Exp(-0.1), ChanceAt(30), 0.005);
    }

    private static double Survival(double shape, double age, double time) => Math.Exp(Math.Pow(age / 200, shape) - Math.Pow((age + time) / 200, shape));

    private static double Mean(double shape, double age) => Integrate.GaussKronrod(time => Survival(shape, age, time), 0, double.PositiveInfinity);

    private static RulDistribution Remaining(double shape, double age)
    {
        double[] times = [0, .. Generate.LogSpaced(4000, -8, 5)];
        return RulDistribution.FromCumulative(times, Array.ConvertAll(times, time => 1 - Survival(shape, age, time)));
    }

    private static Outlook OutlookOf(double shape, double age) =>
        new(1, 1, "", 0, 0, PrognosisStatus.Ok, "", null)
        {
            Hazard = HazardSketch.Of(age * Day, Remaining(shape, age), later => Mean(shape, age + later)),
        };
}
