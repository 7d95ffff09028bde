using Fleet.Prognostics;

namespace Fleet.Contracts;

/// <summary>
/// The moment from which rankings and probabilities count: each asset's last reading, or an instant. All rules of staleness and
/// dates stand here, for the tool, the gateway and the alerts alike.
/// </summary>
/// <param name="Now">In seconds since 1970 where time is a timestamp, and null where it is usage.</param>
/// <param name="TimePerUnit">Seconds in the fleet's time unit.</param>
/// <param name="StaleAfter">How long an asset may be silent, in that unit.</param>
[GenerateSerializer, Immutable]
internal sealed record Viewpoint(double? Now, double TimePerUnit, double? StaleAfter)
{
    /// <summary>The instant of the question, on either time axis.</summary>
    [Id(0)]
    public double Instant { get; init; }

    /// <summary>The fleet's usage in a day.</summary>
    [Id(1)]
    public double? UsageRate { get; init; }

    public static Viewpoint Of(FleetDefinition definition, double now) =>
        new(definition.TimeAxis == TimeAxis.Timestamp ? now : null, definition.TimePerUnit, definition.StaleAfter)
        {
            Instant = now,
            UsageRate = definition.UsageRate,
        };

    /// <summary>Null where time is usage and the asset has no rate.</summary>
    public AssetClock? Clock(Outlook outlook) =>
        Now is not null ? new(outlook.Time, TimePerUnit)
        : outlook.Usage?.Counter is { } counter && RateOf(outlook) is { } rate
            ? new(counter.Instant - ((counter.Value - outlook.Time) * AssetClock.Day / rate), AssetClock.Day / rate)
            : null;

    public double? RateOf(Outlook outlook) => Now is null ? outlook.Usage?.Rate ?? UsageRate : null;

    /// <summary>The time from the last reading to now. It is negative for a reading after now.</summary>
    public double Silence(double time) => Now is { } now ? (now - time) / TimePerUnit : 0;

    public double Silence(Outlook outlook) => Silence(outlook.Time);

    /// <summary>The time from the last reading to now, also where only a usage rate tells it. Null where nothing does.</summary>
    public double? Elapsed(Outlook outlook) => Clock(outlook)?.ElapsedAt(Instant);

    /// <summary>The time from now to an instant, at the fleet's usage rate where time is usage.</summary>
    public double? TimeUntil(double instant) => (instant - Instant) / (Now is null ? AssetClock.Day / UsageRate : TimePerUnit);

    /// <summary>Whether its silence, or so many times that, is longer than the definition allows.</summary>
    public bool IsSilentTooLong(Outlook outlook, double times = 1) => Elapsed(outlook) * times > StaleAfter;

    /// <summary>Stale where it has been silent for too long, and no worse status applies.</summary>
    public PrognosisStatus Status(Outlook outlook) =>
        outlook.Status > PrognosisStatus.Stale && IsSilentTooLong(outlook) ? PrognosisStatus.Stale : outlook.Status;

    public string Reason(Outlook outlook) =>
        Status(outlook) == outlook.Status ? outlook.Reason : $"It has been silent for too long. {outlook.Reason}".TrimEnd();

    /// <summary>When the mean and the safe life run out. Under a horizon the mean is that of a life cut short, and is no date of failure.</summary>
    public (double? Failure, double? Safe) Dates(Outlook outlook) => (Clock(outlook), outlook.Remaining) is ({ } clock, { } remaining)
        ? (remaining.Upper >= remaining.Horizon ? null : clock.InstantAfter(remaining.Rul), clock.InstantAfter(remaining.Safe))
        : default;

    /// <summary>The chance that it has failed by so long from now. Silence is no proof that it still works.</summary>
    public double? Probability(Outlook outlook, double within) => outlook.Remaining?.ProbabilityOfFailureBy(Silence(outlook) + within);

    /// <summary>The chance that it has failed by an instant.</summary>
    public double? ProbabilityBy(Outlook outlook, double instant) =>
        Clock(outlook) is { } clock ? outlook.Remaining?.ProbabilityOfFailureBy(clock.ElapsedAt(instant)) : null;

    /// <summary>Where a last reading lies on the scale that all assets share.</summary>
    public double Origin(double time) => Now is null ? 0 : time / TimePerUnit;

    /// <summary>Its place in the ranking. It does not depend on now, so pages that are read at different times fit together.</summary>
    public RankKey Rank(AssetRow row)
    {
        var origin = Origin(row.Outlook!.Time);
        return row.Outlook.Remaining is { } remaining
            ? new(origin + remaining.Safe, origin + remaining.Rul, row.Asset.Name)
            : new(double.PositiveInfinity, double.PositiveInfinity, row.Asset.Name);
    }
}

[GenerateSerializer, Immutable]
internal readonly record struct RankKey(double Safe, double Rul, string Asset) : IComparable<RankKey>
{
    public int CompareTo(RankKey other) =>
        Safe != other.Safe ? Safe.CompareTo(other.Safe)
        : Rul != other.Rul ? Rul.CompareTo(other.Rul)
        : string.CompareOrdinal(Asset, other.Asset);
}
