using Fleet.Prognostics.Methods.FuzzySimilarity;
using Fleet.Prognostics.Tests.Methods.Matching;

namespace Fleet.Prognostics.Tests.Methods.FuzzySimilarity;

public sealed class FuzzySimilarityMethodTests
{
    private static readonly Life[] Lines =
        [Examples.Life("fast", 96, age => age / 96), Examples.Life("slow", 160, age => age / 160)];

    [Fact]
    public void The_estimate_is_that_of_the_papers_equations()
    {
        var difference = 2 * 0.6 * ((1 / 96.0) - (1 / 160.0));
        var score = 1 - Math.Exp(Math.Log(0.2) * Math.Pow(difference / 0.05, 2));
        var weight = (1 - score) * Math.Exp(-score / 0.05);

        var prognosis = Definition("window=3", "beta=0.05").Train(Lines).Explain(Examples.Readings(49, age => age / 96));

        Assert.Equal((47 + (79 * weight)) / (1 + weight), prognosis.Remaining!.Rul, 1e-3);
    }

    [Fact]
    public void Where_every_membership_underflows_the_nearest_has_all_the_weight() =>
        Assert.Equal([0, 1], new Membership(0.2, 0.01).Shares([new(new("far"), 3, 0, 1, true), new(new("near"), 2, 0, 2, true)]));

    [Fact]
    public void Fixed_segments_end_at_multiples_of_their_length()
    {
        var prognosis =
            Definition("window=10", "beta=1", "segments=fixed").Train(Lines).Explain(Examples.Readings(48, age => age / 96));

        Assert.Equal([50, 80], prognosis.Evidence.Matches.Select(match => match.Age).Order());
    }

    [Fact]
    public void Only_references_that_lived_so_long_are_heard_where_that_is_asked_for()
    {
        var prognosis = Definition("beta=1", "alive-only=true").Train(Lines).Explain(Examples.Readings(100, age => age / 160));

        Assert.Equal(("slow", 1), prognosis.Evidence.Matches.Select(match => (match.Life.Asset, match.Weight)).Single());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Age_alone_answers_until_a_fault_on_either_side_and_the_onset_is_reported(int side)
    {
        static Func<double, double> Fault(int onset, int side) =>
            age => (0.01 * Math.Sin(age)) + (side * 0.03 * Math.Max(age - onset, 0));
        var model = Definition().Train(Enumerable.Range(2, 8).Select(
            life => Examples.Life($"{life}", (10 * life) + 40, Fault(10 * life, life % 2 == 0 ? 1 : -1))));

        var faulty = model.Explain(Examples.Readings(70, Fault(55, side)));

        Assert.Equal(PrognosisStatus.AgeOnly, model.Explain(Examples.Readings(55, Fault(55, side))).Status);
        Assert.Equal(56, faulty.Figure("onset_age"), 1.0);
        Assert.Equal(25, faulty.Remaining!.Rul, 1.0);
    }

    [Fact]
    public void One_outlier_is_no_fault()
    {
        var detector = new OnsetDetector(-1, 1, 1);
        var once = detector.Step(default, 1, 1e9);

        Assert.False(once.Detected);
        Assert.True(detector.Step(once, 2, 1e9).Detected);
    }

    [Fact]
    public void Lives_end_at_a_limit_on_either_side()
    {
        var model = Definition("limits=-0.5,1", "normal-range=-0.1,0.1", "window=3", "beta=0.01").Train(
            Examples.Life("hot", 250, age => age / 192, failed: false),
            Examples.Life("cold", 250, age => -age / 128, failed: false));

        Assert.Equal(92, model.Explain(Examples.Readings(100, age => age / 192)).Remaining!.Rul, 1e-3);
        Assert.Equal(24, model.Explain(Examples.Readings(40, age => -age / 128)).Remaining!.Rul, 1e-3);
        Assert.Equal(0, model.Explain(Examples.Readings(70, age => -age / 128)).Remaining!.Upper);
    }

    [Fact]
    public void Limits_in_the_wrong_order_are_refused_by_name()
    {
        var refusal = Assert.Throws<FleetException>(() => Definition("limits=340,280").Train(Lines));

        Assert.Contains("fuzzy-similarity.limits", refusal.Message, StringComparison.Ordinal);
    }

    private static FleetDefinition Definition(params string[] settings) =>
        Examples.Definition("fuzzy-similarity", [.. settings.Select(setting => $"fuzzy-similarity.{setting}")]);
}
