namespace Fleet.Prognostics.Histories;

/// <summary>When a life's readings begin and end, and how many there are.</summary>
internal readonly record struct ReadingSpan(ClockTime First, ClockTime Last, long Count)
{
    /// <summary>The mean time between two readings, or 0 where there is only one.</summary>
    public double Step => Count > 1 ? (Last.Value - First.Value) / (Count - 1) : 0;
}

/// <summary>What the records say of one life, without its readings. A server's index has this for every life.</summary>
/// <param name="Id">Its name.</param>
/// <param name="Start">The time at age 0.</param>
/// <param name="End">The event that ended it, or null for the life in service.</param>
/// <param name="Readings">Null where it has none, or where that is not known.</param>
/// <param name="Registration">Of its asset.</param>
internal sealed record LifeRecord(LifeId Id, ClockTime Start, LifeEvent? End, ReadingSpan? Readings, Registration Registration)
{
    public LifeStart Began { get; init; }

    /// <inheritdoc cref="LifeSpan.IsTentative"/>
    public bool IsTentative { get; init; }

    /// <inheritdoc cref="LifeSpan.Seen"/>
    public ClockTime? Seen { get; init; }

    public LifeDates? Dates { get; init; }

    /// <summary>Where it goes on from a failure at the age that it had then: when it did.</summary>
    public ClockTime? RepairedAt { get; init; }

    /// <summary>When it began, or went on after its repair.</summary>
    public ClockTime SpellStart => RepairedAt ?? Start;

    /// <summary>Since when its asset's failures are on record, where the register says. For an asset with a meter, the register has a date.</summary>
    public ClockTime? ObservedFrom => Registration.ObservedFrom is { } from ? At(from) : null;

    public bool Failed => End?.Kind == EventKind.Failed;

    /// <summary>The last time at which anything is known of it.</summary>
    public ClockTime LastTime => End?.Time ?? Readings?.Last ?? Seen ?? SpellStart;

    /// <summary>A date on its own clock. Within a life that a meter dates, usage is taken as steady.</summary>
    public ClockTime At(ClockTime date) =>
        Dates is not var (first, last, rate) ? date
        : date.Value <= first ? SpellStart
        : date.Value == last ? LastTime
        : date.Value > last ? new(Math.Max(Math.BitIncrement(LastTime.Value), LastTime.Value + (rate * (date.Value - last))))
        : new(double.Lerp(SpellStart.Value, LastTime.Value, (date.Value - first) / (last - first)));

    /// <summary>With dates for its times and with no readings, where a meter dates it.</summary>
    public LifeRecord OnCalendar() => Dates is not var (first, last, _) ? this : new(Id, new(first), End?.Map(_ => new(last)), null, Registration)
    {
        Began = Began,
        IsTentative = IsTentative,
        Seen = new(last),
    };
}
