using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Preparation.Pretreatment;

/// <summary>
/// Supervised evolutionary clustering (Report A, section 2.2.3). Each cluster gets a metric M = G'G, with G lower triangular,
/// under which fuzzy C-means comes closest to known labels. A column that the metrics ignore says nothing of those labels.
/// </summary>
internal static class MahalanobisImportance
{
    private const int Generations = 800;
    private const int RoundsPerTrial = 2;
    private const double Mutation = 0.5;

    /// <summary>
    /// Eq. 7 for each cluster and column, as a share of the cluster's sum, and the partition distance that is left.
    /// </summary>
    /// <param name="patterns">With columns of like range.</param>
    /// <param name="labels">Each pattern's cluster. Every number up to the greatest occurs.</param>
    /// <param name="fuzziness">Of the clustering.</param>
    public static (double[][] Importance, double Distance) Fit(double[][] patterns, int[] labels, double fuzziness)
    {
        var (clusters, width) = (labels.Max() + 1, patterns[0].Length);
        var known = Array.ConvertAll(
            labels, label => Enumerable.Range(0, clusters).Select(cluster => cluster == label ? 1.0 : 0).ToArray());
        var centres = FuzzyCMeans.Centres(patterns, known, fuzziness);
        double Misfit(double[][] factors)
        {
            double Metric(int cluster, double[] pattern, double[] centre) => SquaredDistance(factors[cluster], pattern, centre);
            return FuzzyCMeans.Refine(patterns, centres, fuzziness, RoundsPerTrial, Metric).DistanceTo(known);
        }

        // A (1 + 1) evolution strategy from the Euclidean metric: a child replaces its parent where it fits better.
        var random = new Random(1);
        double[] identity = [.. Enumerable.Range(0, width * width).Select(entry => entry % (width + 1) == 0 ? 1.0 : 0)];
        var parent = Enumerable.Repeat(identity, clusters).ToArray();
        var misfit = Misfit(parent);
        for (var generation = 0; generation < Generations; generation++)
        {
            var child = Mutated(parent, width, random);
            if (Misfit(child) is var childMisfit && childMisfit < misfit)
            {
                (parent, misfit) = (child, childMisfit);
            }
        }

        return (Array.ConvertAll(parent, factor => ColumnShares(factor, width)), misfit);
    }

    /// <summary>Eq. 6, for a factor G that is stored row by row.</summary>
    public static double SquaredDistance(double[] factor, double[] pattern, double[] centre)
    {
        var sum = 0.0;
        for (var row = 0; row < pattern.Length; row++)
        {
            var part = 0.0;
            for (var column = 0; column <= row; column++)
            {
                part += factor[(row * pattern.Length) + column] * (pattern[column] - centre[column]);
            }

            sum += part * part;
        }

        return sum;
    }

    /// <summary>Scales one column of G, in one cluster or in all, or shifts one entry below the diagonal.</summary>
    private static double[][] Mutated(double[][] parent, int width, Random random)
    {
        var child = Array.ConvertAll(parent, factor => factor.ToArray());
        var (column, step, kind) = (random.Next(width), Normal.Sample(random, 0, Mutation), random.Next(4));
        var chosen = child[random.Next(child.Length)];
        if (kind == 0 && column < width - 1)
        {
            chosen[(random.Next(column + 1, width) * width) + column] += step * chosen[column * (width + 1)];
            return child;
        }

        foreach (var factor in kind == 1 ? child : [chosen])
        {
            for (var row = column; row < width; row++)
            {
                factor[(row * width) + column] *= Math.Exp(step);
            }
        }

        return child;
    }

    private static double[] ColumnShares(double[] factor, int width)
    {
        var total = factor.Sum(entry => entry * entry);
        double Squares(int column) => Enumerable.Range(0, width).Sum(row => Math.Pow(factor[(row * width) + column], 2));
        return [.. Enumerable.Range(0, width).Select(column => Squares(column) / total)];
    }
}
