using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Methods.Forest.Curves;
using Fleet.Prognostics.Methods.Forest.Features;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Tests.Methods.Forest.Curves;

[Trait(NarrowProcessorTests.Kernel, "forest")]
public sealed class NearestCurvesTests
{
    private static readonly Channel[] Unchanged = [new(new(Signal: 0), [-2, 2])];

    /// <summary>Three lives over three stages. The second was removed in its second stage.</summary>
    private static readonly NearestCurves Library =
        new(Unchanged, owners: [0, 1, 2], ends: [1, 2, 3], watched: [1, 0.03f, 3], means: [[0, 1, 0.3f], [0, 1, 0], [0, 1, 0]]);

    [Fact]
    public void A_course_keeps_each_stages_mean_through_a_restart_and_nothing_past_its_last_stage()
    {
        var curve = Library.ReadCurve(new(RecordWriter.ToBytes(After((0.005, 1), (0.01, double.NaN), (0.015, 0.5)).Write)));
        foreach (var (age, value) in new[] { (0.02, 0.0), (0.05, -1), (0.07, 2) })
        {
            curve.Observe(age, new(age, [value], value));
        }

        Assert.Equal([0.5f, float.NaN, -1], curve.Means.ToArray().Select(mean => MathF.Round(mean, 5)));
    }

    [Fact]
    public void Lives_weigh_by_the_inverse_cube_of_their_squared_distance()
    {
        // The first life is half as far as the third, so the third has 1 / 65 of the weight.
        var quantiles = Library.Predict(After((0.01, 0.1)), 0.01, leftOut: 1)!;

        Assert.All(Quantiles.Levels.Zip(quantiles), knot => Assert.Equal(knot.First < 64 / 65.0 ? 0.99 : 2.99, knot.Second, 6));
    }

    [Theory]
    [InlineData(0.025, 1.975)]
    [InlineData(0.035, 2.965)]
    public void A_removed_life_counts_only_as_far_as_it_was_watched(double age, double median) =>
        Assert.Equal(median, Library.Predict(After((0.01, 1), (age, 1)), age, leftOut: 0)![Quantiles.Middle], 6);

    [Fact]
    public void There_is_no_answer_past_the_last_stage() => Assert.Null(Library.Predict(After((0.01, 0)), 0.07, null));

    private static DegradationCurve After(params (double Age, double Value)[] readings)
    {
        var curve = Library.NewCurve();
        foreach (var (age, value) in readings)
        {
            curve.Observe(age, new(age, [value], value));
        }

        return curve;
    }
}
