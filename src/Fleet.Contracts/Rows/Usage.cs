using Fleet.Prognostics.Records;

namespace Fleet.Contracts;

/// <summary>What ties an asset's counter to the calendar.</summary>
/// <param name="Rate">Its own usage in a day. Null where the fleet's holds.</param>
/// <param name="Counter">The latest value of the counter that has a date.</param>
[GenerateSerializer, Immutable]
internal sealed record Usage(double? Rate, DatedCounter? Counter)
{
    public static Usage None { get; } = new(null, null);

    public static Usage Read(RecordReader reader) => new(
        reader.ReadOptionalDouble(),
        reader.ReadOptional(() => new DatedCounter(reader.ReadString(), reader.ReadDouble(), reader.ReadDouble())));

    /// <summary>A reading that takes the counter further is dated by its arrival, for want of any other date.</summary>
    public Usage Seeing(Outlook outlook, DateTimeOffset arrival) => outlook.Meter is not null || Counter?.Covers(outlook) == true
        ? this
        : this with { Counter = new(outlook.Label, outlook.Time, arrival.ToUnixTimeMilliseconds() / 1000.0) };

    /// <summary>
    /// Where the reading that set the counter has been taken back, its date passes to the one before. An asset's first dated meter reading ends that guess.
    /// </summary>
    public Usage Retracting(Outlook? before, Outlook after) =>
        Counter is not { } counter || counter.Value != before?.Time ? this
        : before.Meter is null && after.Meter is not null ? this with { Counter = null }
        : counter.Covers(after) ? this with { Counter = counter with { Value = after.Time } }
        : this;

    /// <summary>What the change leaves out stays as it is, and a rate of 0 is none.</summary>
    public Usage With(Usage change) => new(change.Rate == 0 ? null : change.Rate ?? Rate, change.Counter ?? Counter);

    /// <summary>What holds for an asset with this meter: the rate that was set or else the meter's, and the later of the two counters.</summary>
    public Usage Over(Usage? meter) => meter?.Counter is { } read
        ? new(Rate ?? meter.Rate, Counter is { } set && set.Instant > read.Instant && set.Value >= read.Value ? set : read)
        : this;

    public void Write(RecordWriter writer)
    {
        writer.WriteOptionalDouble(Rate);
        writer.WriteOptional(Counter, counter =>
        {
            writer.WriteString(counter.Label);
            writer.WriteDouble(counter.Value);
            writer.WriteDouble(counter.Instant);
        });
    }
}

/// <summary>The counter of the life with this label had this value at this instant, in seconds since 1970.</summary>
[GenerateSerializer, Immutable]
internal sealed record DatedCounter(string Label, double Value, double Instant)
{
    public bool Covers(Outlook outlook) => Label == outlook.Label && Value >= outlook.Time;
}

[GenerateSerializer, Immutable]
internal sealed record AssetUsage(string Asset, Usage Usage)
{
    /// <summary>In a list, what the asset's meter gives.</summary>
    [Id(0)]
    public Usage? Meter { get; init; }
}
