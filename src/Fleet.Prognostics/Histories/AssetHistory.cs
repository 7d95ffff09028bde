using System.Text.RegularExpressions;

namespace Fleet.Prognostics.Histories;

/// <summary>
/// All readings and events of one asset, and the lives that they make. The result depends on what was merged, and never on
/// its order. Each life label is a clock of its own; within a label, events divide the lives.
/// </summary>
internal sealed partial class AssetHistory
{
    /// <summary>Where time is usage, the label of the events that have a date in place of a usage. Their times are seconds since 1970.</summary>
    public const string Calendar = "\0calendar";

    private readonly Dictionary<string, (ReadingSeries Readings, EventLog Events)> clocks = [];

    /// <summary>Labels sort as people expect: 9 before 10.</summary>
    public static Comparer<string> LabelOrder { get; } = Comparer<string>.Create((first, second) =>
        first == second ? 0 : string.CompareOrdinal($"{PadNumbers(first)}\0{first}", $"{PadNumbers(second)}\0{second}"));

    public Registration Registration { get; set; } = Registration.None;

    /// <summary>The failures among its events, whether or not each ends a life.</summary>
    public int Failures => clocks.Values.Sum(clock => clock.Events.InOrder.Count(known => known.Kind == EventKind.Failed));

    public MergeOutcome Merge(Registration later)
    {
        var before = Registration;
        Registration = before.With(later);
        return ReferenceEquals(before, Registration.None) || Registration != before ? MergeOutcome.Stored : MergeOutcome.Repeated;
    }

    public MergeResult Merge(string label, TimedReading reading, bool replace = false) => Clock(label).Readings.Merge(reading, replace);

    public MergeOutcome Merge(string label, LifeEvent added, bool replace = false) => Clock(label).Events.Merge(added, replace);

    /// <summary>
    /// The life that is in service: of those with no end, the one heard from last where time is a timestamp, and the one
    /// with the last label where counters restart and so cannot tell.
    /// </summary>
    public static LifeSpan? Running(IEnumerable<LifeSpan> lives, TimeAxis axis)
    {
        var open = lives.Where(life => life.End is null);
        return (axis == TimeAxis.Timestamp ? open.OrderBy(life => life.LastTime) : open).LastOrDefault();
    }

    /// <summary>Every life, by label and then by time.</summary>
    public List<LifeSpan> Lives(TimeAxis axis) =>
    [
        .. clocks
            .OrderBy(clock => clock.Key, LabelOrder)
            .SelectMany(clock => Divide(clock.Key, clock.Value.Readings.InOrder, clock.Value.Events.InOrder, axis)),
    ];

    /// <summary>
    /// A reading at the time of an end belongs to the life that ends. An installation removes a life that is still open.
    /// An end with no time in service before it is no life, unless it is a failure at age 0: the first event of its clock, at a usage
    /// of 0 or with its own time as its entry.
    /// </summary>
    public static IEnumerable<LifeSpan> Divide(
        string label, IReadOnlyList<TimedReading> readings, IReadOnlyList<LifeEvent> events, TimeAxis axis)
    {
        var firstTime = readings.Count > 0 ? readings[0].Time : ClockTime.AfterAll;
        var start = axis == TimeAxis.Usage ? ClockTime.Earlier(new(0), firstTime) : firstTime;
        var installed = false;
        var number = 0;
        var next = 0;
        foreach (var boundary in events)
        {
            var own = new List<TimedReading>();
            while (next < readings.Count
                && (readings[next].Time < boundary.Time || (boundary.EndsLife && readings[next].Time == boundary.Time)))
            {
                own.Add(readings[next++]);
            }

            var failedNew = boundary == events[0] && boundary.Kind == EventKind.Failed && boundary.Time <= start
                && (axis == TimeAxis.Usage ? boundary.Time.Value == 0 : boundary.Entry == boundary.Time);
            start = failedNew ? boundary.Time : start;
            if (failedNew || (boundary.Time > start && (boundary.EndsLife || installed || own.Count > 0)))
            {
                yield return new(label, ++number, start, own, boundary.EndsLife ? boundary : boundary with { Kind = EventKind.Removed });
            }

            start = boundary.Time;
            installed = !boundary.EndsLife;
        }

        if (installed || next < readings.Count)
        {
            yield return new(label, number + 1, start, [.. readings.Skip(next)], null);
        }
    }

    // Not a culture's numeric ordering: that differs between hosts, and every host must agree on the running life.
    private static string PadNumbers(string label) => Digits().Replace(label, number => number.Value.PadLeft(32, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private (ReadingSeries Readings, EventLog Events) Clock(string label)
    {
        if (!clocks.TryGetValue(label, out var clock))
        {
            clock = clocks[label] = (new ReadingSeries(), new EventLog());
        }

        return clock;
    }
}
