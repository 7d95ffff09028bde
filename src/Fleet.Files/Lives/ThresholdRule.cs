using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Preparation;

namespace Fleet.Files.Lives;

/// <summary>Finds the <see cref="ThresholdCrossing"/> of each life in files.</summary>
internal static class ThresholdRule
{
    /// <summary>The failure of each clock that has one. It takes two passes, as the rows may come in any order.</summary>
    public static Dictionary<(string, string), Entry> FindFailures(IEnumerable<Entry> entries, FleetDefinition definition)
    {
        var threshold = definition.Threshold.GetValueOrDefault();
        var states = new Dictionary<(string, string), ThresholdCrossing>();
        foreach (var (entry, value) in Indicators(entries, definition))
        {
            if (!states.TryGetValue(entry.Clock, out var state))
            {
                state = states[entry.Clock] = new(threshold);
            }

            state.Add(entry.Time, value);
        }

        var above = states.Values.Count(state => state.StartsAbove);
        var direction = definition.Direction == Direction.FromData ? EndingRule.DirectionOf(states.Count - above, above) : definition.Direction;
        var firstPast = new Dictionary<(string, string), (Entry Entry, double Value)>();
        foreach (var (entry, value) in Indicators(entries, definition))
        {
            if (states[entry.Clock].StaysPast(entry.Time, value, direction)
                && !(firstPast.TryGetValue(entry.Clock, out var earlier) && earlier.Entry.Time <= entry.Time))
            {
                firstPast[entry.Clock] = (entry, value);
            }
        }

        return firstPast.Values.ToDictionary(past => past.Entry.Clock, past => past.Entry.Implying(EventKind.Failed) with
        {
            Time = states[past.Entry.Clock].Before(past.Entry.Time, past.Value, direction),
            IsAssumed = true,
            IsDerived = true,
        });
    }

    /// <summary>The inputs of one reading may come in several rows, so those that have some wait for the rest.</summary>
    private static IEnumerable<(Entry Entry, double Value)> Indicators(IEnumerable<Entry> entries, FleetDefinition definition)
    {
        var formula = Indicator.Formula(definition) ?? throw new FleetException(
            "There is a threshold, but no signal that it is for. Name one with --signals.");
        var rule = RunningRule.Of(definition);
        var waiting = new Dictionary<((string, string), ClockTime), double[]>();
        foreach (var entry in entries.Where(entry => entry.Kind == EntryKind.Reading))
        {
            var values = entry.Values;
            if (CountMissing(values) is > 0 and var missing && missing < formula.Inputs.Count)
            {
                if (waiting.Remove((entry.Clock, entry.Time), out var earlier))
                {
                    values = [.. earlier.Zip(values, (first, second) => double.IsNaN(first) ? second : first)];
                }

                if (CountMissing(values) > 0)
                {
                    waiting[(entry.Clock, entry.Time)] = values;
                }
            }

            if (formula.Evaluate(values) is var value && !double.IsNaN(value) && rule?.Holds(values) != false)
            {
                yield return (entry, value);
            }
        }

        int CountMissing(double[] values) => formula.Inputs.Count(column => double.IsNaN(values[column]));
    }
}
