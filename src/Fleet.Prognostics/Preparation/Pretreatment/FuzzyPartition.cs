using System.Numerics;
using MathNet.Numerics;

namespace Fleet.Prognostics.Preparation.Pretreatment;

/// <summary>Clusters to which every pattern belongs by degrees that add to 1.</summary>
/// <param name="Centres">One for each cluster.</param>
/// <param name="Memberships">For each pattern, its degree in each cluster.</param>
internal sealed record FuzzyPartition(double[][] Centres, double[][] Memberships)
{
    public const int MostClusters = 8;

    public int Count => Centres.Length;

    /// <summary>Report A, eq. 4: compactness over separation. The best count of clusters makes it least.</summary>
    public double Validity(double[][] patterns, double fuzziness)
    {
        var compactness = patterns.Select((pattern, index) => Centres
            .Select((centre, cluster) => Math.Pow(Memberships[index][cluster], fuzziness) * Distance.Euclidean(pattern, centre))
            .Sum()).Average();
        var separation = Centres
            .SelectMany((first, index) => Centres.Take(index).Select(second => Distance.Euclidean(first, second)))
            .Min();
        return separation > 0 ? compactness / separation : double.PositiveInfinity;
    }

    /// <summary>Eq. 5, with clusters paired by their numbers: 0 where the partitions are the same, and at most 1.</summary>
    public double DistanceTo(double[][] memberships) =>
        Memberships.Zip(memberships, (own, other) => Distance.Manhattan(own, other)).Sum() / (2 * memberships.Length);

    /// <summary>The same clusters, numbered so that the distance to another partition is least.</summary>
    public FuzzyPartition PairedWith(FuzzyPartition other)
    {
        double Cost(int own, int partner) =>
            Memberships.Zip(other.Memberships, (first, second) => Math.Abs(first[own] - second[partner])).Sum();
        var costs = Centres.Select((_, own) => Centres.Select((_, partner) => Cost(own, partner)).ToArray()).ToArray();

        // For each set of own clusters, the cheapest order in which they can partner the other's first clusters.
        var best = new (double Cost, int[] Order)[1 << Count];
        best[0] = (0, []);
        for (var set = 1; set < best.Length; set++)
        {
            var partner = BitOperations.PopCount((uint)set) - 1;
            best[set] = Enumerable.Range(0, Count)
                .Where(own => (set & (1 << own)) != 0)
                .Select(own => (Own: own, Earlier: best[set ^ (1 << own)]))
                .Select(last =>
                    (Cost: last.Earlier.Cost + costs[last.Own][partner], Order: (int[])[.. last.Earlier.Order, last.Own]))
                .MinBy(choice => choice.Cost);
        }

        var order = best[^1].Order;
        T[] Reordered<T>(T[] byCluster) => Array.ConvertAll(order, own => byCluster[own]);
        return new(Reordered(Centres), Array.ConvertAll(Memberships, Reordered));
    }

    /// <summary>
    /// The one cluster in which a pattern's degree passes a threshold. Null where there is none, or more than one.
    /// </summary>
    public int? ClusterOf(int pattern, double threshold) =>
        Memberships[pattern].Count(degree => degree > threshold) == 1
            ? Array.FindIndex(Memberships[pattern], degree => degree > threshold)
            : null;
}
