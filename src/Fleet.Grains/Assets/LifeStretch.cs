using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>The times whose readings count against one limit: those after the start or end of a life, up to and at the next.</summary>
internal readonly record struct LifeStretch(ClockTime After, ClockTime UpTo)
{
    /// <summary>The times at which stretches meet, in order.</summary>
    public static ClockTime[] DivisionsOf(IEnumerable<LifeEvent> events) =>
        [.. events.Where(known => known.EndsLife || known.Kind == EventKind.Installed).Select(known => known.Time).Distinct().Order()];

    public static LifeStretch Around(ClockTime time, ClockTime[] divisions)
    {
        var found = Array.BinarySearch(divisions, time);
        var number = found < 0 ? ~found : found;
        return new(number == 0 ? ClockTime.BeforeAll : divisions[number - 1], number == divisions.Length ? ClockTime.AfterAll : divisions[number]);
    }

    public bool Has(ClockTime time) => time > After && time <= UpTo;

    public bool Overlaps(Chunk chunk) => chunk.Last > After && chunk.First <= UpTo;

    /// <summary>From the spans in the head, so it opens no chunk.</summary>
    public long CountIn(Clock clock)
    {
        var stretch = this;
        return clock.Tail.Count(reading => stretch.Has(reading.Time)) + clock.Chunks.Sum(chunk => stretch.CountIn(chunk));
    }

    /// <summary>A span may begin with a reading at the very time of an installation, which is not in the stretch.</summary>
    public long CountIn(Chunk chunk)
    {
        var stretch = this;
        return chunk.Spans.Where(span => stretch.Has(span.Last)).Sum(span => stretch.Has(span.First) ? span.Count : span.Count - 1);
    }
}
