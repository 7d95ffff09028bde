using Fleet.Prognostics.Models;

namespace Fleet.Prognostics.Tests.Models;

public sealed class ModelComparisonTests
{
    private static readonly WearingFleet Fleet = new();
    private static readonly Life[] Known = Fleet.Lives(24);

    [Fact]
    public void A_model_that_has_learned_of_faster_wear_is_no_worse()
    {
        var comparison = Run("wiener", "wiener", (Fleet with { Pace = 1.5 }).Lives(16, 100));

        Assert.True(comparison.NoWorse);
        Assert.StartsWith("On 16 held-out lives", comparison.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(8)]
    public void A_model_that_ignores_the_signal_is_worse(int newLives)
    {
        var comparison = Run("wiener", "survival", Fleet.Lives(newLives, 100));

        Assert.False(comparison.NoWorse);
        Assert.EndsWith("which is worse.", comparison.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_few_lives_with_wrong_failure_times_do_not_put_a_worse_model_live() => Assert.False(
        Run(
            "survival",
            "survival",
            [.. Fleet.Lives(3, 100).Select(life => new Life(life.Id, life.Readings, 20 * life.End, true))]).NoWorse);

    [Fact]
    public void With_too_few_lives_to_compare_the_model_that_knows_more_wins()
    {
        var definition = Fleet.Definition("survival");
        var comparison = ModelComparison.Run(
            definition.Train(Known[..1]), definition.Train(
                Known[..2]), Known[..2], Known[..1].ToDictionary(life => life.Id, life => life.End), TrainingJob.Unwatched);

        Assert.True(comparison.NoWorse);
        Assert.StartsWith("Too few lives", comparison.Reason, StringComparison.Ordinal);
    }

    private static ModelComparison Run(string live, string candidate, Life[] added) => ModelComparison.Run(
        Fleet.Definition(live).Train(Known),
        Fleet.Definition(candidate).Train([.. Known, .. added]),
        [.. Known, .. added],
        Known.ToDictionary(life => life.Id, life => life.End),
        TrainingJob.Unwatched);
}
