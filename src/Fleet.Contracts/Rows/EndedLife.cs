using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Contracts;

[GenerateSerializer, Immutable]
internal readonly record struct EndedLife(string Label, int Number, double Start, double End, bool Failed)
{
    /// <summary>Null where it has none, or its row is from release 0.1.</summary>
    [Id(0)]
    public ReadingSpan? Readings { get; init; }

    /// <inheritdoc cref="LifeEvent.Entry"/>
    [Id(1)]
    public double? Entry { get; init; }

    /// <inheritdoc cref="LifeEvent.LastSound"/>
    [Id(2)]
    public double? LastSound { get; init; }

    /// <inheritdoc cref="LifeEvent.Count"/>
    [Id(3)]
    public int? Count { get; init; }

    /// <summary>Whether its end was only inferred. So is that of imported history which merely stops.</summary>
    [Id(4)]
    public bool Assumed { get; init; }

    [Id(5)]
    public LifeStart Began { get; init; }

    /// <inheritdoc cref="LifeSpan.IsTentative"/>
    [Id(6)]
    public bool IsTentative { get; init; }

    /// <summary>Null where none is known.</summary>
    [Id(7)]
    public string? Cause { get; init; }

    /// <inheritdoc cref="LifeDates"/>
    [Id(8)]
    public (double Start, double End, double Rate)? Dates { get; init; }

    public static EndedLife Of(LifeSpan life, ReadingSpan? readings) =>
        new(life.Label, life.Number, life.Start.Value, life.LastTime.Value, life.End?.Kind == EventKind.Failed)
        {
            Readings = readings,
            Entry = life.End?.Entry?.Value,
            LastSound = life.End?.LastSound?.Value,
            Count = life.End?.Count,
            Assumed = life.End?.Assumed ?? true,
            Began = life.Began,
            IsTentative = life.IsTentative,
            Cause = life.End is { Kind: EventKind.Failed, Details.Cause: [_, ..] cause } ? cause : null,
            Dates = life.Dates is var (start, end, rate) ? (start, end, rate) : null,
        };

    public LifeEvent ToEvent() => new(new(End), Failed ? EventKind.Failed : EventKind.Removed, Assumed)
    {
        Entry = Entry is { } entry ? new(entry) : null,
        LastSound = LastSound is { } sound ? new(sound) : null,
        Count = Count,
        Details = Cause is null ? EventDetails.None : new() { Cause = Cause },
    };
}

[GenerateSerializer, Immutable]
internal readonly record struct LibraryEntry(AssetKey Asset, EndedLife Life)
{
    /// <summary>Null in a fleet with no components.</summary>
    [Id(0)]
    public string? Component { get; init; }

    public LifeId Id => new(Asset.Name, Life.Label, Life.Number, Asset.Imported) { Component = Component ?? "" };
}
