namespace Fleet.Prognostics.Histories;

/// <summary>One life of an asset, on the asset's own clock.</summary>
/// <param name="Label">The label that its readings and events carry, or empty.</param>
/// <param name="Number">Which of the lives with that label it is, from 1.</param>
/// <param name="Start">The time at age 0.</param>
/// <param name="Readings">Its readings.</param>
/// <param name="End">The event that ended it, or null while it has none.</param>
internal sealed record LifeSpan(string Label, int Number, ClockTime Start, IReadOnlyList<TimedReading> Readings, LifeEvent? End)
{
    /// <summary>Empty where it is of the whole asset.</summary>
    public string Component { get; init; } = "";

    public LifeStart Began { get; init; }

    /// <summary>Whether it is a life only where assets run on after a failure.</summary>
    public bool IsTentative { get; init; }

    /// <summary>Of a life with no end and no readings: when its asset was last seen in service.</summary>
    public ClockTime? Seen { get; init; }

    /// <summary>Of a life with no end: a reading that <see cref="StrayReadings"/> keeps out of its asset's lives.</summary>
    public TimedReading? Stray { get; init; }

    public LifeDates? Dates { get; init; }

    /// <summary>Its repairs and recalibrations, in order.</summary>
    public IReadOnlyList<LifeEvent> Services { get; init; } = [];

    /// <summary>The last time at which anything is known of it.</summary>
    public ClockTime LastTime => End?.Time ?? (Readings.Count > 0 ? Readings[^1].Time : Seen ?? Start);

    /// <summary>With another time as its age 0. Its last time stays as it is, unless that would be before the start.</summary>
    public LifeSpan StartingAt(ClockTime start) => start == Start ? this : this with { Start = start, Seen = ClockTime.Later(start, LastTime) };

    /// <summary>The readings with ages in place of times.</summary>
    public List<Reading> ByAge(FleetDefinition definition)
    {
        var aged = new List<Reading>(Readings.Count);
        foreach (var reading in Readings)
        {
            // Two times a rounding error apart can give one age, and ages must rise.
            var age = reading.Time.AgeSince(Start, definition);
            if (aged.Count == 0 || age > aged[^1].Time)
            {
                aged.Add(new(age, reading.Values));
            }
        }

        return aged;
    }

    public Service[] ServicesByAge(FleetDefinition definition) =>
        [.. Services.Select(service => new Service(service.Time.AgeSince(Start, definition), service.Kind == EventKind.Repaired))];

    /// <summary>Call it only where <see cref="Readings"/> has them all.</summary>
    public LifeRecord ToRecord(string asset, bool imported, Registration registration) =>
        new(IdIn(asset, imported), Start, End, Readings.Count > 0 ? new(Readings[0].Time, Readings[^1].Time, Readings.Count) : null, registration)
        {
            Began = Began,
            IsTentative = IsTentative,
            Seen = Seen,
            Dates = Dates,
        };

    /// <summary>The life as a library holds it. One with no end is censored at its last reading.</summary>
    public Life ToLife(string asset, bool imported, FleetDefinition definition) => new(
        IdIn(asset, imported),
        ByAge(definition),
        LastTime.AgeSince(Start, definition),
        End?.Kind == EventKind.Failed)
    {
        Services = ServicesByAge(definition),
    };

    public LifeId IdIn(string asset, bool imported) => new(asset, Label, Number, imported) { Component = Component };
}
