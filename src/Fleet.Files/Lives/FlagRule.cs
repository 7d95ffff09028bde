using Fleet.Prognostics.Histories;

namespace Fleet.Files.Lives;

/// <summary>
/// Turns failure flags into events. A flag that stays up for several readings is one failure, at the first of them, and the
/// next life begins where it drops. A flag that is up in every reading says how each life ends, and not when.
/// </summary>
internal static class FlagRule
{
    /// <summary>It takes up to three passes, as the rows may come in any order.</summary>
    public static IEnumerable<Entry> Apply(IEnumerable<Entry> entries)
    {
        var usage = new FlagUsage();
        var clocks = new Dictionary<(string, string), Flags>();
        var bareFailures = new List<Entry>();
        foreach (var entry in entries)
        {
            usage.Observe(entry);
            if (entry.IsFlagged)
            {
                clocks.TryAdd(entry.Clock, new());
                clocks[entry.Clock].Add(entry.Time);
            }
            else if (entry is { Kind: EntryKind.Event, Status: EventKind.Failed })
            {
                bareFailures.Add(entry);
            }
        }

        foreach (var entry in bareFailures.Select(usage.Settle).Where(entry => entry.IsFlagged))
        {
            clocks[entry.Clock].Add(entry.Time);
        }

        var settled = entries.Select(usage.Settle);
        if (clocks.Values.Any(flags => flags.Count > 1))
        {
            foreach (var entry in settled.Where(entry => entry is { Kind: EntryKind.Reading, IsFlagged: false } || entry.IsEvent))
            {
                if (clocks.TryGetValue(entry.Clock, out var flags) && flags.Count > 1)
                {
                    flags.Mark(entry, usage.IsGap(entry));
                }
            }
        }

        foreach (var entry in settled)
        {
            var (isLeftOut, implied) = entry.Kind == EntryKind.Reading && clocks.TryGetValue(entry.Clock, out var flags)
                ? flags.At(entry)
                : default;
            yield return isLeftOut ? entry with { Kind = EntryKind.AfterFailure } : entry;
            if (implied is { } kind)
            {
                yield return entry.Implying(kind);
            }
        }
    }

    /// <summary>The times at which one clock's flag is up, and what lies in the stretches before, between and after them.</summary>
    private sealed class Flags
    {
        private readonly Dictionary<int, LifeEvent> firstEvents = [];
        private List<ClockTime> times = [];
        private bool[]? interrupted;
        private bool wasEverDown;
        private ClockTime lastGap = ClockTime.BeforeAll;

        /// <summary>The rows in which it is up.</summary>
        public int Count { get; private set; }

        public void Add(ClockTime time)
        {
            times.Add(time);
            Count++;
        }

        /// <summary>Takes an event, or a reading whose flag is not up. Only the latter can show that the flag is ever down.</summary>
        public void Mark(in Entry entry, bool isGap)
        {
            var stretches = Settle();
            var stretch = ~times.BinarySearch(entry.Time);
            if (stretch < 0)
            {
                return;
            }

            if (entry.IsEvent)
            {
                stretches[stretch] = true;
                if (!firstEvents.TryGetValue(stretch, out var first) || IsEarlier(entry.ToEvent(), first))
                {
                    firstEvents[stretch] = entry.ToEvent();
                }
            }
            else if (isGap)
            {
                lastGap = ClockTime.Later(lastGap, entry.Time);
            }
            else
            {
                stretches[stretch] = true;
                wasEverDown = true;
            }
        }

        public (bool IsLeftOut, EventKind? Implied) At(in Entry reading)
        {
            var stretches = Settle();
            var index = times.BinarySearch(reading.Time);
            if (!wasEverDown)
            {
                return (false, EndsLife(reading, index) ? EventKind.Failed : null);
            }

            if (index < 0)
            {
                return (~index > 0 && ~index < times.Count && !stretches[~index], null);
            }

            var isFirst = index == 0 || stretches[index];
            return (!isFirst, !reading.IsFlagged ? null : isFirst ? EventKind.Failed : stretches[index + 1] ? EventKind.Installed : null);
        }

        private static bool IsEarlier(LifeEvent one, LifeEvent other) =>
            one.Time < other.Time || (one.Time == other.Time && one.Kind == EventKind.Failed);

        /// <summary>With a flag that is never down, a life fails at its last reading, unless an event says when it did.</summary>
        private bool EndsLife(in Entry reading, int index)
        {
            if (lastGap > times[^1] && !firstEvents.ContainsKey(times.Count) && reading.Time >= times[^1])
            {
                return reading.Time == lastGap;
            }

            return reading.IsFlagged
                && (firstEvents.TryGetValue(index + 1, out var next) ? next.Kind != EventKind.Failed : index == times.Count - 1);
        }

        private bool[] Settle()
        {
            if (interrupted is null)
            {
                times = [.. times.Distinct().Order()];
                interrupted = new bool[times.Count + 1];
            }

            return interrupted;
        }
    }
}
