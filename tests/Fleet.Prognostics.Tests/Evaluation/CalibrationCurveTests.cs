using Fleet.Prognostics.Evaluation;

namespace Fleet.Prognostics.Tests.Evaluation;

public sealed class CalibrationCurveTests
{
    /// <summary>Each prognosis is uniform from 0 to 100, and the truth from 0 to its longest.</summary>
    [Theory]
    [InlineData(100, null)]
    [InlineData(200, null)]
    [InlineData(100, 55.0)]
    public void The_curve_of_uniform_lives_is_a_line_that_stops_at_the_horizon(double longest, double? horizon)
    {
        var remaining = RemainingLife.Of(RulDistribution.FromCumulative([0, 100], [0, 1]), null, new() { Horizon = horizon });
        var curve = CalibrationCurve.Of(
            [.. Enumerable.Range(0, 1000)
                .Select(life => new ScoredPrognosis(new($"{life}"), 0, (life + 0.5) * longest / 1000, remaining))]);
        Assert.All(curve.Points, point => Assert.Equal(point.Predicted * 100 / longest, point.Observed, 1e-9));
        Assert.Equal(horizon / 100 ?? 0.98, curve.Points[^1].Predicted, 1e-9);
    }
}
