using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Numerics.Expressions;

namespace Fleet.Files.Inspecting;

/// <summary>Takes merged readings clock by clock and in order of time, divides them into lives, and scores each signal.</summary>
internal sealed class LifeScorer
{
    private readonly Expression? indicator;
    private readonly SignalScores[] scores;
    private readonly ThinnedSeries[] series;
    private IReadOnlyList<LifeEvent> events = [];
    private int next;
    private bool isScored;

    public LifeScorer(FleetDefinition definition)
    {
        var columns = definition.Columns;
        var text = columns.Contains(definition.Indicator) ? null : definition.Indicator;
        indicator = text is null ? null : Expression.Compile(text, columns);
        scores = [.. columns.Append(text).OfType<string>().Select(name => new SignalScores(name))];
        series = Array.ConvertAll(scores, _ => new ThinnedSeries());
    }

    /// <summary>Of each of the definition's columns, and then of its indicator if that is an expression.</summary>
    public IReadOnlyList<SignalScores> Scores => scores;

    public Gaps Gaps { get; } = new();

    public long Readings { get; private set; }

    /// <summary>Ends the clock before. The readings of a clock that is not scored still count for ranges and gaps.</summary>
    public void StartClock(IReadOnlyList<LifeEvent> inOrder, bool scored)
    {
        EndLife();
        (events, next, isScored) = (inOrder, 0, scored);
    }

    /// <summary>A reading at the time of an end belongs to the life that ends.</summary>
    public void Add(in Entry reading)
    {
        while (next < events.Count
            && (events[next].Time < reading.Time || (events[next].Time == reading.Time && !events[next].EndsLife)))
        {
            EndLife();
            next++;
        }

        Readings++;
        Gaps.Add(reading);
        for (var column = 0; column < scores.Length; column++)
        {
            var value = column < reading.Values.Length
                ? reading.Values[column]
                : indicator?.Evaluate(reading.Values) ?? double.NaN;
            if (!double.IsNaN(value))
            {
                scores[column].Count(value);
                if (isScored)
                {
                    series[column].Add(reading.Time.Value, value);
                }
            }
        }
    }

    private void EndLife()
    {
        Gaps.StartLife();
        for (var column = 0; column < scores.Length && isScored; column++)
        {
            var (times, values) = series[column].Take();
            scores[column].AddLife(times, values, failed: next < events.Count && events[next].Kind == EventKind.Failed);
        }
    }
}
