using Fleet.Studies.Reproduction;

namespace Fleet.Prognostics.Tests.Studies;

public sealed class ExperimentsTests
{
    [Fact]
    public void Each_figure_gets_its_mean_and_spread_over_the_seeds()
    {
        var comparisons = new Counting().Compare(seeds: 3, TrainingJob.Unwatched);

        Assert.Equal([new("seed", 5, 2, 1), new Comparison("constant", null, 7, 0)], comparisons);
    }

    [Fact]
    public void One_seed_has_no_spread() => Assert.Equal(0, new Counting().Compare(seeds: 1, TrainingJob.Unwatched)[0].Spread);

    private sealed class Counting : IExperiment
    {
        public string Case => "crack";

        public string Title => "Counting";

        public int SeedCount => 3;

        public IReadOnlyList<string> Notes => [];

        public IEnumerable<Finding> Run(int seed) => [new("seed", 5, seed), new("constant", null, 7)];
    }
}
