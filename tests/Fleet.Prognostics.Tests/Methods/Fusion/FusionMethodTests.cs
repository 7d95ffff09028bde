using Fleet.Prognostics.Tests.Methods.Matching;

namespace Fleet.Prognostics.Tests.Methods.Fusion;

public sealed class FusionMethodTests
{
    private static readonly WearingFleet Plain = new();

    [Fact]
    public void The_estimate_is_the_mean_of_the_two_methods_and_the_evidence_is_both_of_theirs()
    {
        static Prognosis Predict(string method) =>
            (Examples.Definition(method, "gpr.form=state-over-time", "gpr.warp=0") with { Threshold = WearingFleet.Threshold })
                .Train(Plain.Lives(6))
                .Explain(Plain.Life(100).Readings.Take(12));
        var (matched, extrapolated) = (Predict("similarity"), Predict("gpr"));

        var fused = Predict("fusion");

        Assert.Equal((matched.Remaining!.Rul + extrapolated.Remaining!.Rul) / 2, fused.Remaining!.Rul, 1e-9);
        Assert.Equal((matched.Figure("weighted_mean") + extrapolated.Remaining.Rul) / 2, fused.Figure("mean_of_both"), 1e-9);
        Assert.Equivalent(matched.Evidence.Matches, fused.Evidence.Matches, strict: true);
        Assert.Equal(extrapolated.Evidence.Curves[0].Values, fused.Evidence.Curves[0].Values);
    }

    [Fact]
    public void An_asset_that_one_of_the_two_finds_unfamiliar_gets_wide_bounds()
    {
        var random = new Random(1);
        var library = Enumerable.Range(0, 12)
            .Select(life => 160 + (6 * life))
            .Select(end => Examples.Life($"unit-{end}", end, age => (100 * age / end) + random.NextDouble() - 0.5));

        var prognosis = (Examples.Definition("fusion", "gpr.form=state-over-time", "gpr.warp=0") with { Threshold = 100 })
            .Train(library)
            .Explain(Examples.Readings(60, age => 1.2 * age));

        // Doubt gives the logarithm of even a certain life a deviation of 0.15, and 90% of it lies within 1.645 of those.
        Assert.Equal(PrognosisStatus.Unfamiliar, prognosis.Status);
        Assert.InRange((100 / 1.2) - 60, prognosis.Remaining!.Lower, prognosis.Remaining.Upper);
        Assert.InRange(prognosis.Remaining.Upper / prognosis.Remaining.Lower, Math.Exp(2 * 1.645 * 0.15), 5);
    }

    [Fact]
    public void Where_the_two_contradict_each_other_the_interval_holds_both()
    {
        // The references fail at half the threshold, so from age 90 they give 10 and a straight trend 110.
        string[] settings =
        [
            "gpr.form=state-over-time", "gpr.warp=0", "gpr.spread=0", "gpr.mean-degree=1", "gpr.shared-kernel=none", "gpr.own-kernel=poly1",
            "similarity.gamma=0.9",
        ];
        var definition = Examples.Definition("fusion", settings) with { Threshold = 2 };
        Life[] library =
        [
            .. Enumerable.Range(0, 4).Select(life => Examples.Life($"failed-{life}", 99 + life, age => age / 100)),
            Examples.Life("removed", 205, age => (age / 100) + (0.05 * Math.Sin(age)), failed: false),
        ];

        var prognosis = definition.Train(library).Explain(Examples.Readings(90, age => age / 100));

        Assert.Equal(PrognosisStatus.Unfamiliar, prognosis.Status);
        Assert.InRange(10, prognosis.Remaining!.Lower, prognosis.Remaining.Upper);
        Assert.InRange(110, prognosis.Remaining.Lower, prognosis.Remaining.Upper);
    }
}
