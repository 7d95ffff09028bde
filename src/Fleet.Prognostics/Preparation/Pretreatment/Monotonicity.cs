using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Preparation.Pretreatment;

/// <summary>How steadily a signal moves one way over a life (Mangili 2013, Report A, eq. 2).</summary>
internal static class Monotonicity
{
    /// <summary>
    /// Spearman's rank correlation between values in order of time and that order: 1 where they always rise, -1 where they
    /// always fall. Ties take their mean rank and missing values are left out. It is 0 where no two values differ.
    /// </summary>
    public static double Spearman(IEnumerable<double> values)
    {
        var present = values.Where(value => !double.IsNaN(value)).ToArray();
        if (present.All(value => value == present[0]))
        {
            return 0;
        }

        var order = Enumerable.Range(1, present.Length).Select(rank => (double)rank);
        return Math.Clamp(Correlation.Pearson(order, ArrayStatistics.RanksInplace(present, RankDefinition.Average)), -1, 1);
    }
}
