using Fleet.Prognostics;
using Fleet.Prognostics.Preparation;

namespace Fleet.Contracts;

/// <summary>All that an asset of the history needs to follow its fleet's <see cref="Prognostics.Histories.EndingRule"/>.</summary>
/// <param name="Since">The generation with which it last changed.</param>
/// <param name="HasEvents">Whether some asset of the history has recorded failures or failure flags.</param>
/// <param name="Direction">From the data where all lives start on one side of the threshold, so that each can tell by itself.</param>
[GenerateSerializer, Immutable]
internal sealed record HistoryEnding(long Since, bool HasEvents, Direction Direction)
{
    public static HistoryEnding Initial { get; } = new(0, false, Direction.FromData);

    [Id(0)]
    public double? Threshold { get; init; }

    /// <summary>The expression that the threshold is for. Null where there is no threshold, or no signal yet.</summary>
    [Id(1)]
    public string? Indicator { get; init; }

    /// <summary>The names of the columns that the indicator and the rule for running use.</summary>
    [Id(2)]
    public string[] Inputs { get; init; } = [];

    /// <summary>Where there is an indicator, the definition's rule for running.</summary>
    [Id(3)]
    public string? Running { get; init; }

    public HistoryEnding With(FleetDefinition definition)
    {
        var formula = definition is { Threshold: not null, Signals.Count: > 0 } && !Prognostics.Preparation.Indicator.Check(definition).Any()
            ? Prognostics.Preparation.Indicator.Formula(definition)
            : null;
        var running = formula is null || RunningRule.Check(definition).Any() ? null : definition.Running;
        return this with
        {
            Threshold = definition.Threshold,
            Direction = definition.Direction == Direction.FromData ? Direction : definition.Direction,
            Indicator = formula is null ? null : definition.Indicator ?? definition.Signals[0],
            Inputs = [.. (formula?.Inputs ?? []).Select(column => definition.Columns[column]).Union(running is null ? [] : RunningRule.InputsOf(running))],
            Running = running,
        };
    }

    public bool Equals(HistoryEnding? other) => other is not null && Inputs.AsSpan().SequenceEqual(other.Inputs) && Running == other.Running
        && (Since, HasEvents, Direction, Threshold, Indicator) == (other.Since, other.HasEvents, other.Direction, other.Threshold, other.Indicator);

    public override int GetHashCode() => HashCode.Combine(Since, HasEvents, Direction, Threshold, Indicator);
}
