namespace Fleet.Prognostics.Preparation.Pretreatment;

/// <summary>
/// Estimates a pattern's doubted values from a life's memory, by an ensemble of kernel regressions (Report A, 3 and 4).
/// </summary>
internal sealed class CorrectionEnsemble
{
    /// <summary>A member abstains where all its rows are this far off in the trusted values, as a share of their range.</summary>
    private const double FarthestRow = 0.5;

    private readonly int[] trusted;
    private readonly int[] doubted;
    private readonly int[] byTrusted;
    private readonly int[] byAll;

    public CorrectionEnsemble(PretreatmentSettings settings, Aggregation merge, double bandwidth)
    {
        (Settings, Merge, Bandwidth) = (settings, merge, bandwidth);
        trusted = [.. Enumerable.Range(0, settings.Trusted.Length)];
        doubted = [.. Enumerable.Range(trusted.Length, settings.Doubted.Length)];
        byTrusted = settings.PrefersRecent ? [.. trusted, trusted.Length + doubted.Length] : trusted;
        byAll = [.. byTrusted, .. doubted];
    }

    public PretreatmentSettings Settings { get; }

    public Aggregation Merge { get; }

    public double Bandwidth { get; }

    /// <summary>The pattern with its doubted values estimated. They stay as they were read where no member can answer.</summary>
    public double[] Estimate(PatternMemory memory, double[] pattern) => Merge switch
    {
        Aggregation.None => pattern,
        Aggregation.Ahp => ByHierarchy(memory, pattern),
        _ => ByLocalError(memory, pattern),
    };

    /// <summary>
    /// Each member's whole pattern, or null where it abstains: those of table 5 for AHP, and else those of table 8.
    /// </summary>
    public double[]?[] Members(PatternMemory memory, double[] pattern) => Members(memory, pattern, Regression(memory, pattern));

    /// <summary>
    /// What <see cref="PatternMemory.Errors"/> keeps of a test: for each member in turn, its error in each doubted value.
    /// </summary>
    public double[] Errors(PatternMemory memory, double[] pattern, double[] test)
    {
        var members = Merge == Aggregation.Ahp ? [] : Members(memory, pattern);
        return [.. members.SelectMany(member => doubted.Select(column => (member?[column] ?? double.NaN) - test[column]))];
    }

    private KernelRegression Regression(PatternMemory memory, double[] pattern) => new(memory.Scales(pattern), Bandwidth);

    private double[]?[] Members(PatternMemory memory, double[] pattern, KernelRegression regression)
    {
        double[]? Member(List<double[]> rows, int[] predictors) =>
            rows.Exists(row => regression.SquaredDistance(row, pattern, trusted) <= FarthestRow * FarthestRow * trusted.Length)
                ? regression.Estimate(rows, pattern, predictors)
                : null;
        if (Merge == Aggregation.Ahp)
        {
            var (tests, readings) = (memory.Tests, memory.Readings);
            return [Member(tests, byTrusted), Member(readings, byTrusted), Member(tests, byAll), Member(readings, byAll)];
        }

        var singles = doubted.Length > 1 ? doubted.Select(column => Member(memory.Tests, [.. byTrusted, column])) : [];
        return [Member(memory.Tests, byAll), .. singles, Merge == Aggregation.Hybrid ? pattern : null];
    }

    /// <summary>Eq. 10, fed its own estimate again as often as the settings say (section 3.4).</summary>
    private double[] ByHierarchy(PatternMemory memory, double[] pattern)
    {
        var regression = Regression(memory, pattern);
        var estimate = pattern.ToArray();
        for (var round = 0; round < Settings.Iterations; round++)
        {
            var members = Members(memory, estimate, regression).OfType<double[]>().ToArray();
            var weights = HierarchyWeights.Priorities(
                (first, second) => Math.Sqrt(regression.SquaredDistance(members[first], members[second], doubted)),
                Array.ConvertAll(members, member => Math.Sqrt(regression.SquaredDistance(member, pattern, trusted))));
            foreach (var column in members.Length > 0 ? doubted : [])
            {
                estimate[column] = members.Select((member, index) => weights[index] * member[column]).Sum();
            }
        }

        return estimate;
    }

    /// <summary>Eqs. 15 and 16. A member that none of the nearest tests has judged has no weight.</summary>
    private double[] ByLocalError(PatternMemory memory, double[] pattern)
    {
        var regression = Regression(memory, pattern);
        var members = Members(memory, pattern, regression);
        var nearest = memory.Tests.Index()
            .OrderBy(test => regression.SquaredDistance(test.Item, pattern, byAll))
            .Take(Settings.Neighbours)
            .Select(test => memory.Errors[test.Index])
            .ToList();
        var estimate = pattern.ToArray();
        foreach (var (position, column) in doubted.Index())
        {
            var (total, sum) = (0.0, 0.0);
            foreach (var (index, member) in members.Index())
            {
                var errors = nearest.Select(test => test[(index * doubted.Length) + position]).Where(double.IsFinite).ToList();
                if (member is not null && errors.Count > 0)
                {
                    var weight = 1 / (errors.Average(error => Math.Pow(error * regression.Scales[column], 2)) + 1e-18);
                    (total, sum) = (total + weight, sum + (weight * member[column]));
                }
            }

            estimate[column] = total > 0 ? sum / total : pattern[column];
        }

        return estimate;
    }
}
