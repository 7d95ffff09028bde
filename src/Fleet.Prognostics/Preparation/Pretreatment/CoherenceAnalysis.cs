namespace Fleet.Prognostics.Preparation.Pretreatment;

/// <summary>Whether the doubted signals tell the same story as the trusted ones (Report A, section 2.2).</summary>
/// <param name="Clusters">The count that was used.</param>
/// <param name="Validities">Of the trusted signals' partitions into 2, 3 and more clusters. Less is better.</param>
/// <param name="Distance">Between the partition by trusted signals and that by doubted ones, from 0 to 1.</param>
/// <param name="Agreement">
/// Of the patterns with a clear cluster by trusted signals, the share that doubted ones put there too.
/// </param>
/// <param name="Importance">
/// Each column's share of the supervised metrics, as the mean over clusters. Empty with too few labels.
/// </param>
internal sealed record CoherenceAnalysis(
    int Clusters, double[] Validities, double Distance, double Agreement, double[] Importance)
{
    public const int FewestPatterns = 20;

    /// <summary>A pattern teaches the metrics where it belongs to its cluster by more than this.</summary>
    private const double LabelMembership = 0.9;

    /// <summary>Each pattern holds the trusted values and then the doubted ones.</summary>
    public static CoherenceAnalysis Of(double[][] patterns, PretreatmentSettings settings)
    {
        var scaled = Rescaled(patterns);
        var trusted = Array.ConvertAll(scaled, pattern => pattern[..settings.Trusted.Length]);
        var doubted = Array.ConvertAll(scaled, pattern => pattern[settings.Trusted.Length..]);
        var (best, validities) = FuzzyCMeans.ClusterBest(trusted, settings.Fuzziness);
        var reference = settings.Clusters is { } count ? FuzzyCMeans.Cluster(trusted, count, settings.Fuzziness) : best;
        var other = FuzzyCMeans.Cluster(doubted, reference.Count, settings.Fuzziness).PairedWith(reference);
        var agreement = Enumerable.Range(0, scaled.Length)
            .Where(pattern => reference.ClusterOf(pattern, settings.Membership) is not null)
            .Select(pattern =>
                reference.ClusterOf(pattern, settings.Membership) == other.ClusterOf(pattern, settings.Membership) ? 1.0 : 0)
            .DefaultIfEmpty(0)
            .Average();
        var importance = Supervise(scaled, reference, settings.Fuzziness);
        return new(reference.Count, validities, other.DistanceTo(reference.Memberships), agreement, importance);
    }

    public IEnumerable<string> Describe(IEnumerable<string> columns)
    {
        static string Round(double value) => double.IsFinite(value) ? FormattableString.Invariant($"{value:0.00}") : "none";
        var counts = Validities.Select((validity, index) => $"{index + 2}: {Round(validity)}");
        yield return $"Cluster validity by count, where less is better: {string.Join(", ", counts)}.";
        yield return $"In {Clusters} clusters, the partition distance between doubted and trusted signals is {Round(Distance)} "
            + $"(0 is the same, 1 the most). They put a share of {Round(Agreement)} of the readings in the same cluster.";
        if (Importance.Length > 0)
        {
            var shares = columns.Zip(Importance, (name, share) => $"{name} {Round(share)}");
            yield return $"Importance for the clusters of the trusted signals: {string.Join(", ", shares)}.";
        }
    }

    private static double[] Supervise(double[][] scaled, FuzzyPartition reference, double fuzziness)
    {
        var groups = Enumerable.Range(0, scaled.Length)
            .GroupBy(pattern => reference.ClusterOf(pattern, LabelMembership))
            .Where(group => group.Key is not null)
            .ToList();
        if (groups.Count < 2)
        {
            return [];
        }

        var labelled = groups
            .SelectMany((group, label) => group.Select(pattern => (Pattern: scaled[pattern], Label: label)))
            .ToArray();
        var (importance, _) = MahalanobisImportance.Fit(
            [.. labelled.Select(one => one.Pattern)], [.. labelled.Select(one => one.Label)], fuzziness);
        return [.. scaled[0].Select((_, column) => importance.Average(cluster => cluster[column]))];
    }

    private static double[][] Rescaled(double[][] patterns)
    {
        var ranges = patterns[0]
            .Select((_, column) => (Least: patterns.Min(row => row[column]), Most: patterns.Max(row => row[column])))
            .ToArray();
        return Array.ConvertAll(patterns, pattern =>
            pattern
                .Zip(ranges, (value, range) => range.Most > range.Least ? (value - range.Least) / (range.Most - range.Least) : 0)
                .ToArray());
    }
}
