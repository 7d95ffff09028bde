using Fleet.Studies.Reproduction;

namespace Fleet.Prognostics.Tests.Studies;

public sealed class SimilarityExperimentsTests
{
    [Fact]
    public void With_50_references_that_vary_enough_the_belief_figures_are_near_the_published_ones()
    {
        var figures = new BeliefSimilarityExperiment().Compare(seeds: 2, TrainingJob.Unwatched)
            .Where(figure => figure.Figure.StartsWith("50 references, variability", StringComparison.Ordinal))
            .ToList();

        Assert.Equal(3, figures.Count);
        Assert.All(figures, figure => Assert.Equal(1, figure.Mean / figure.Published!.Value, 0.3));
    }

    [Fact]
    public void Fuzzy_similarity_beats_age_alone_on_cracks()
    {
        var figures = new FuzzyCrackExperiment().Run(seed: 1).ToDictionary(finding => finding.Figure, finding => finding.Ours);

        Assert.InRange(figures["RMSE, all cracks, no settings"], 0, 0.85 * figures["RMSE, all cracks, age alone"]);
    }
}
