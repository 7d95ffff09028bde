using Fleet.Prognostics.Preparation.Pretreatment;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Preparation.Pretreatment;

public sealed class ClusteringTests
{
    // scipy.optimize.minimize(method="Nelder-Mead") over the centres, on the objective with the memberships eliminated.
    [Theory]
    [InlineData(2, new[] { 0.48339976, 0.76499015, 4.75727876, 5.05454483 })]
    [InlineData(1.5, new[] { 0.42307968, 0.74290502, 4.62502959, 4.89587728 })]
    public void Fuzzy_c_means_finds_the_least_of_its_objective(double fuzziness, double[] centres)
    {
        double[][] patterns = [[0, 0], [1, 0], [0, 2], [3, 3], [5, 4], [6, 6], [4, 6]];

        var found = FuzzyCMeans.Cluster(patterns, 2, fuzziness).Centres.OrderBy(centre => centre[0]).SelectMany(centre => centre);

        Assert.All(centres.Zip(found), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void The_count_of_well_separated_groups_is_found(int groups) =>
        Assert.Equal(groups, FuzzyCMeans.ClusterBest([.. Groups(groups, coherent: true).Select(row => row[..2])], 2).Best.Count);

    [Fact]
    public void The_partition_distance_is_half_the_mean_difference_in_membership()
    {
        var partition = new FuzzyPartition([[0], [1]], [[1, 0], [0.5, 0.5], [0.2, 0.8]]);

        Assert.Equal((2 + 0 + 0.4) / 6, partition.DistanceTo([[0, 1], [0.5, 0.5], [0, 1]]), 12);
    }

    [Fact]
    public void Pairing_finds_the_best_of_all_orders()
    {
        var random = new Random(4);
        FuzzyPartition Any() =>
            new([[0], [1], [2], [3]], [.. Enumerable.Range(0, 9).Select(_ => Dirichlet.Sample(random, [1, 1, 1, 1]))]);
        var orders = Enumerable.Range(0, 256)
            .Select(code => new[] { code & 3, (code >> 2) & 3, (code >> 4) & 3, code >> 6 })
            .Where(order => order.Distinct().Count() == 4);

        Assert.All(Enumerable.Range(0, 20).Select(_ => (Own: Any(), Other: Any())), pair => Assert.Equal(
            orders.Min(order =>
                pair.Other.DistanceTo([.. pair.Own.Memberships.Select(row => Array.ConvertAll(order, own => row[own]))])),
            pair.Own.PairedWith(pair.Other).DistanceTo(pair.Other.Memberships),
            12));
    }

    // With three equal groups, chance alone puts a third of the patterns in the same cluster.
    [Fact]
    public void Signals_that_follow_the_trusted_ones_are_told_from_noise()
    {
        var settings = new PretreatmentSettings([0, 1], [2, 3], []);

        var coherent = CoherenceAnalysis.Of(Groups(3, coherent: true), settings);
        var noise = CoherenceAnalysis.Of(Groups(3, coherent: false), settings);

        Assert.InRange(coherent.Distance, 0, 0.05);
        Assert.Equal(1, coherent.Agreement);
        Assert.InRange(coherent.Importance[2..].Sum(), 0.2, 0.8);
        Assert.InRange(noise.Distance, 0.5, 1);
        Assert.InRange(noise.Agreement, 0.2, 0.5);
        Assert.InRange(noise.Importance[2..].Sum(), 0, 0.05);
    }

    // G = [[2, 0], [1, 3]] gives M = G'G = [[5, 3], [3, 9]].
    [Fact]
    public void A_factor_gives_the_distance_of_its_matrix() =>
        Assert.Equal(5 + (2 * 3 * 2) + (9 * 4), MahalanobisImportance.SquaredDistance([2, 0, 1, 3], [2, 3], [1, 1]), 12);

    private static double[][] Groups(int count, bool coherent)
    {
        var random = new Random(count);
        double Blurred(double value) => Normal.Sample(random, value, 0.05);
        double[] Near(int group) => [Blurred(Math.Cos(Math.Tau * group / count)), Blurred(Math.Sin(Math.Tau * group / count))];
        double[] Row(int group) => [.. Near(group), .. coherent ? Near(group) : [random.NextDouble(), random.NextDouble()]];
        return [.. Enumerable.Range(0, 30 * count).Select(index => Row(index % count))];
    }
}
