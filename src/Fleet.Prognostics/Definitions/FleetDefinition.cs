using System.Collections.ObjectModel;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics;

/// <summary>What the assets of a fleet report, what counts as failure, and how to predict it.</summary>
public sealed record FleetDefinition
{
    /// <summary>Names of the measured signals. A reading's values are these, then the <see cref="Conditions"/>.</summary>
    public IReadOnlyList<string> Signals { get; init; } = [];

    /// <summary>Names of the values that say how an asset is run, and not how worn it is.</summary>
    public IReadOnlyList<string> Conditions { get; init; } = [];

    /// <summary>The degradation indicator, as an expression. By default the only signal, or a learned health index.</summary>
    public string? Indicator { get; init; }

    /// <summary>The indicator's value at failure, where it is known.</summary>
    public double? Threshold { get; init; }

    /// <summary>The side from which the indicator nears the threshold.</summary>
    public Direction Direction { get; init; }

    /// <summary>The name of the method. The default is <c>auto</c>.</summary>
    public string Method { get; init; } = "auto";

    /// <summary>How far to look ahead: a prognosis is for the lesser of this and the remaining life. By default no limit.</summary>
    public double? Horizon { get; init; }

    /// <summary>The probability of the interval from lower to upper. The default is 0.9.</summary>
    public double Confidence { get; init; } = 0.9;

    /// <summary>The accepted chance of failure before the safe life. The default is 0.1.</summary>
    public double Risk { get; init; } = 0.1;

    /// <summary>Method settings by dotted name, such as <c>similarity.window</c>. A list is separated by commas.</summary>
    public IReadOnlyDictionary<string, string> Settings { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    internal static IReadOnlyDictionary<string, double> SecondsPerUnit { get; } = new Dictionary<string, double>
    {
        ["seconds"] = 1,
        ["minutes"] = 60,
        ["hours"] = 3600,
        ["days"] = 86_400,
        ["weeks"] = 604_800,
    };

    /// <summary>Whether time is usage (the default) or a timestamp.</summary>
    internal TimeAxis TimeAxis { get; init; }

    /// <summary>
    /// The unit of ages and remaining lives. For usage it is any label. For timestamps it is seconds, minutes, hours,
    /// days (the default) or weeks.
    /// </summary>
    internal string? TimeUnit { get; init; }

    /// <summary>How long an asset may be silent before it is stale, in the time unit. By default for ever.</summary>
    internal double? StaleAfter { get; init; }

    /// <summary>Where time is usage, how much of it passes in a day.</summary>
    internal double? UsageRate { get; init; }

    /// <summary>The cost of a replacement before failure, for plans that name none.</summary>
    internal double? PlannedCost { get; init; }

    /// <summary>The cost of a failure with the replacement that follows, for plans that name none.</summary>
    internal double? FailureCost { get; init; }

    /// <summary>The names of a reading's values, in order.</summary>
    internal string[] Columns => [.. Signals, .. Conditions];

    /// <summary>How much a reading's time grows in one unit of age.</summary>
    internal double TimePerUnit => TimeAxis == TimeAxis.Usage ? 1 : SecondsPerUnit[TimeUnit ?? "days"];

    /// <summary>Whether all values are the same, whatever collections hold the lists and settings.</summary>
    public bool Equals(FleetDefinition? other) =>
        ReferenceEquals(this, other) || (other is not null && RecordWriter.ToBytes(Write).AsSpan().SequenceEqual(RecordWriter.ToBytes(other.Write)));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Method, Indicator, Signals.Count, Settings.Count, Confidence, Risk);

    internal static FleetDefinition Read(RecordReader reader) => new()
    {
        Signals = reader.ReadList(reader.ReadString),
        Conditions = reader.ReadList(reader.ReadString),
        TimeAxis = reader.ReadEnum<TimeAxis>(),
        TimeUnit = reader.ReadOptional(reader.ReadString),
        Indicator = reader.ReadOptional(reader.ReadString),
        Threshold = reader.ReadOptionalDouble(),
        Direction = reader.ReadEnum<Direction>(),
        Method = reader.ReadString(),
        Horizon = reader.ReadOptionalDouble(),
        Confidence = reader.ReadDouble(),
        Risk = reader.ReadDouble(),
        StaleAfter = reader.ReadOptionalDouble(),
        Settings = reader.ReadMap(),
        UsageRate = reader.ReadOptionalDouble(),
        PlannedCost = reader.ReadOptionalDouble(),
        FailureCost = reader.ReadOptionalDouble(),
    };

    /// <summary>With lists and settings of its own, which no caller can change.</summary>
    internal FleetDefinition Copy() => this with { Signals = [.. Signals], Conditions = [.. Conditions], Settings = Settings.ToDictionary().AsReadOnly() };

    /// <summary>Whether it trains the same model.</summary>
    internal bool SameAs(FleetDefinition other) => WithPolicyOf(other) == other;

    /// <summary>With the other's values for the fields that no model reads, which hold as soon as they are set.</summary>
    internal FleetDefinition WithPolicyOf(FleetDefinition other) => this with
    {
        StaleAfter = other.StaleAfter,
        UsageRate = other.UsageRate,
        PlannedCost = other.PlannedCost,
        FailureCost = other.FailureCost,
    };

    internal void Write(RecordWriter writer)
    {
        writer.WriteList(Signals, writer.WriteString);
        writer.WriteList(Conditions, writer.WriteString);
        writer.WriteEnum(TimeAxis);
        writer.WriteOptional(TimeUnit, writer.WriteString);
        writer.WriteOptional(Indicator, writer.WriteString);
        writer.WriteOptionalDouble(Threshold);
        writer.WriteEnum(Direction);
        writer.WriteString(Method);
        writer.WriteOptionalDouble(Horizon);
        writer.WriteDouble(Confidence);
        writer.WriteDouble(Risk);
        writer.WriteOptionalDouble(StaleAfter);
        writer.WriteMap(Settings);
        writer.WriteOptionalDouble(UsageRate);
        writer.WriteOptionalDouble(PlannedCost);
        writer.WriteOptionalDouble(FailureCost);
    }
}
