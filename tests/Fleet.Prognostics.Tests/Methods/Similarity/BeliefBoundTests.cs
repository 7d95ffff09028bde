using Fleet.Prognostics.Tests.Methods.Matching;
using Fleet.Studies.Reproduction;
using Fleet.Studies.Simulation;

namespace Fleet.Prognostics.Tests.Methods.Similarity;

public sealed class BeliefBoundTests
{
    // One reference that is exactly alike, with 47 left, has the belief gamma = 0.8. The rest is ignorance.
    private static readonly FleetDefinition OneReference =
        Examples.Definition("similarity", "similarity.window=3", "similarity.lambda=1", "similarity.gamma=0.8", "similarity.safe=belief");

    [Theory]
    [InlineData(0.1, null, 0)]
    [InlineData(0.25, null, 47)]
    [InlineData(0.25, 30.0, 30)]
    public void The_safe_life_is_the_longest_that_is_believed_enough(double risk, double? horizon, double expected)
    {
        var model = (OneReference with { Risk = risk, Threshold = 1, Horizon = horizon }).Train(Examples.Life("only", 96, age => age / 96));

        var prognosis = Model.Load(model.Save()).Follow(Examples.Readings(49, age => age / 96)).Predict();

        Assert.Equal(expected, prognosis.Remaining!.Safe, 0.5);
    }

    // With no threshold, nothing shows how a life that outlasts the only reference would end.
    [Fact]
    public void An_unfamiliar_asset_keeps_the_earlier_safe_life_of_its_widened_distribution()
    {
        var model = (OneReference with { Risk = 0.25 }).Train(Examples.Life("only", 96, age => age / 96));

        var prognosis = model.Explain(Examples.Readings(49, age => age / 96));

        Assert.Equal(PrognosisStatus.Unfamiliar, prognosis.Status);
        Assert.Equal(prognosis.Remaining!.Distribution.Quantile(0.25), prognosis.Remaining.Safe);
        Assert.InRange(prognosis.Remaining.Safe, 0, prognosis.Figure("belief_bound") - 1);
    }

    [Fact]
    public void An_asset_that_reads_past_the_threshold_has_no_safe_life_whatever_is_believed()
    {
        var model = (OneReference with { Risk = 0.25, Threshold = 0.5 }).Train(Examples.Life("only", 96, age => age / 96));

        var prognosis = model.Explain(Examples.Readings(49, age => age / 96));

        Assert.Equal(47, prognosis.Figure("belief_bound"), 0.5);
        Assert.Equal(0, prognosis.Remaining!.Safe);
    }

    [Theory]
    [InlineData("similarity")]
    [InlineData("fusion")]
    public void The_belief_bound_keeps_the_risk_on_other_lives(string method)
    {
        var study = new SteelCreepCase();
        var settings = Examples.Definition(method, $"{method}.safe=belief", "gpr.form=state-over-time", "gpr.warp=0").Settings;
        var model = (study.Definition with { Method = method, Settings = settings }).Train(study.Lives(20, seed: 1));

        var prognoses = study.Lives(100, seed: 1, first: 1001).Select(life => ExplainedPrognosis.At(model, life, 0.6)).ToList();

        Assert.Contains(model.Notes, note => note.Contains("The safe life is the belief bound", StringComparison.Ordinal));
        Assert.InRange(prognoses.Count(one => one.Scored.Remaining.Safe == one.Figure("belief_bound")), 90, 100);
        Assert.InRange(prognoses.Count(one => one.Scored.Remaining.Safe > one.Scored.Truth), 0, 15);
        Assert.InRange(prognoses.Average(one => one.Scored.Remaining.Safe / one.Scored.Truth), 0.5, 1);
    }
}
