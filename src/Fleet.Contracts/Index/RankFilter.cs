using Fleet.Prognostics;

namespace Fleet.Contracts;

/// <summary>Which running assets a ranking holds. An empty or null part lets all pass.</summary>
[GenerateSerializer, Immutable]
internal sealed record RankFilter(
    Viewpoint Viewpoint, PrognosisStatus[] Statuses, string NameContains, double? SafeWithin, double? Within, double? LeastProbability)
{
    /// <summary>The instant that the probability is for, in place of <see cref="Within"/>.</summary>
    [Id(0)]
    public double? By { get; init; }

    /// <summary>Whether the highest probability comes first, and not the safe life that runs out first.</summary>
    [Id(1)]
    public bool LikeliestFirst { get; init; }

    /// <summary>False where every outlook passes, so that none need be fetched.</summary>
    public bool TestsOutlooks => this is not { Statuses: [], LeastProbability: null };

    /// <summary>A row's place in the order. By probability, the safe life breaks ties.</summary>
    public RankKey Rank(AssetRow row)
    {
        var (safe, rul) = Viewpoint.Ends(row.Outlook!);
        var name = row.Component is null ? row.Asset.Name : $"{row.Asset.Name}\0{row.Component}";
        return LikeliestFirst
            ? new(-KnownProbability(Viewpoint.Aged(row.Outlook!)) ?? double.PositiveInfinity, safe, name)
            : new(safe, rul, name);
    }

    /// <summary>The parts that need only the name, the time of the last reading, and the safe bound, which is infinite where unknown.</summary>
    public bool Admits(string name, double time, double safe) =>
        (NameContains.Length == 0 || name.Contains(NameContains, StringComparison.OrdinalIgnoreCase))
        && (SafeWithin is null || safe - Viewpoint.Silence(time) <= SafeWithin);

    /// <summary>The other parts, for an outlook that has been aged.</summary>
    public bool Admits(Outlook outlook) =>
        (Statuses.Length == 0 || Statuses.Contains(Viewpoint.Status(outlook)))
        && (LeastProbability is null || KnownProbability(outlook) >= LeastProbability);

    /// <summary>Where a long silence has run past the horizon, the chance is at least that of failing within it.</summary>
    private double? KnownProbability(Outlook outlook) =>
        By is not { } instant ? Viewpoint.Probability(outlook, Within ?? 0) ?? outlook.Remaining?.Failing
        : Viewpoint.Clock(outlook) is null ? null
        : Viewpoint.ProbabilityBy(outlook, instant) ?? outlook.Remaining?.Failing;
}
