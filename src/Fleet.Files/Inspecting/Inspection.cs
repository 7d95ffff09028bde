using Fleet.Files.Loading;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Inspecting;

/// <summary>Accounts for every row of a history and scores its signals, in memory that does not grow with the readings.</summary>
internal sealed class Inspection(FleetFiles files, ReadContext context)
{
    /// <summary>In a larger fleet, the scores come from this many assets, evenly spread.</summary>
    public const int MostScoredAssets = 1000;

    private readonly OrderedDictionary<(string Asset, string Label), EventLog> clocks = [];
    private readonly OrderedDictionary<string, Tally> tallies = [];
    private readonly Dictionary<string, Registration> registrations = [];
    private readonly Dictionary<string, MeterLog> meters = [];

    /// <summary>What became of the rows of each file, by its name.</summary>
    public IReadOnlyDictionary<string, Tally> Tallies => tallies;

    public LifeScorer Lives { get; } = new(files.Definition);

    public int Assets => clocks.Keys.Select(clock => clock.Asset).Union(registrations.Keys).Union(meters.Keys).Count();

    public long MeterReadings => meters.Values.Sum(log => (long)log.Count);

    public long Failures => clocks.Values.SelectMany(log => log.InOrder).Where(known => known.Kind == EventKind.Failed).Sum(end => (long)(end.Count ?? 1));

    /// <summary>The installations that stand in rows of their own, and so not those of a register.</summary>
    public long Replacements { get; private set; }

    /// <summary>The names of those that some asset has.</summary>
    public IEnumerable<string> Attributes => registrations.Values.SelectMany(registration => registration.Attributes.Keys).Distinct();

    /// <summary>
    /// Gives every rejected row, and the readings as a fleet would hold them: merged, asset by asset and in order of time.
    /// The other members are complete once this has been enumerated, which can be done once.
    /// </summary>
    /// <param name="entries">Some of the files' entries. By default all.</param>
    public IEnumerable<Entry> Run(IEnumerable<Entry>? entries = null)
    {
        using var sorter = new ReadingSorter(files.Definition.Columns.Length);
        var count = 0L;
        var (given, givenBefore) = (new List<Place>(), new HashSet<Place>());
        void Forget()
        {
            (count, Replacements) = (0, 0);
            givenBefore.UnionWith(given);
            sorter.Clear();
            clocks.Clear();
            tallies.Clear();
            registrations.Clear();
            meters.Clear();
        }

        foreach (var entry in Rereading.Settled(entries ?? files.History(toLearnFrom: false).Concat(files.Current()), Forget))
        {
            count += entry.Kind == EntryKind.Reading ? 1 : 0;
            if (Take(entry, sorter) is { } cause && Reject(entry.Place, cause) is var rejected && !givenBefore.Contains(entry.Place))
            {
                given.Add(entry.Place);
                yield return rejected;
            }
        }

        var clock = -1;
        var stride = (clocks.Count / MostScoredAssets) + 1;
        foreach (var entry in Merged(sorter.InOrder(), count))
        {
            if (entry.Kind == EntryKind.Reading)
            {
                if (clock < 0 || clocks.GetAt(clock).Key != entry.Clock)
                {
                    clock = clocks.IndexOf(entry.Clock);
                    Lives.StartClock(clocks.GetAt(clock).Value.InOrder, scored: clock % stride == 0);
                }

                Lives.Add(entry);
            }

            yield return entry;
        }

        Lives.StartClock([], scored: false);
    }

    /// <summary>Returns why the entry is rejected, if it is.</summary>
    private string? Take(in Entry entry, ReadingSorter sorter)
    {
        var file = tallies.IndexOf(entry.Place.File);
        if (file < 0)
        {
            tallies.TryAdd(entry.Place.File, new(), out file);
        }

        var tally = tallies.GetAt(file).Value;
        if (entry.Kind is EntryKind.Rejected or EntryKind.AfterFailure)
        {
            tally.AfterFailure += entry.Kind == EntryKind.AfterFailure ? 1 : 0;
            return entry.Kind == EntryKind.Rejected ? entry.Cause : null;
        }

        if (entry.Kind == EntryKind.Ignored)
        {
            tally.Ignored += entry.Count ?? 1;
            clocks.GetValueOrDefault(entry.Clock)?.Merge(entry.ToEvent());
            return null;
        }

        if (entry.IsMeter)
        {
            meters.TryAdd(entry.Asset, new());
            var merged = meters[entry.Asset].Merge(entry.ToMeterReading());
            _ = entry.IsImplied || tally.Count(merged);
            return null;
        }

        if (entry.Registration is { } later)
        {
            var before = registrations.GetValueOrDefault(entry.Asset);
            registrations[entry.Asset] = (before ?? Registration.None).With(later);
            if (!entry.IsImplied)
            {
                tally.Count(registrations[entry.Asset] == before ? MergeOutcome.Repeated : MergeOutcome.Stored);
            }

            return null;
        }

        var clock = clocks.IndexOf(entry.Clock);
        if (clock < 0)
        {
            clocks.TryAdd(entry.Clock, new(), out clock);
        }

        if (entry.Kind == EntryKind.Reading)
        {
            sorter.Add(new(clock, entry.Time.Value, file, entry.Place.Line, entry.Values));
            return null;
        }

        var outcome = clocks.GetAt(clock).Value.Merge(entry.ToEvent());
        Replacements += entry is { Kind: EntryKind.Event, Event: EventKind.Installed } && outcome == MergeOutcome.Stored ? 1 : 0;
        return entry.Kind == EntryKind.Event && !tally.Count(outcome)
            ? entry.DescribeConflict(new(outcome), files.Definition)
            : null;
    }

    private IEnumerable<Entry> Merged(IEnumerable<NumberedReading> sorted, long count)
    {
        Entry? open = null;
        var done = 0L;
        foreach (var reading in sorted)
        {
            if (++done % 10_000 == 0)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                context.Progress?.Invoke((double)done / count);
            }

            var (file, tally) = tallies.GetAt(reading.File);
            var (asset, label) = clocks.GetAt(reading.Clock).Key;
            var entry =
                new Entry(EntryKind.Reading, new(file, reading.Line), asset, label, new(reading.Time)) { Values = reading.Values };
            if (open is not { } standing || standing.Time != entry.Time || standing.Clock != entry.Clock)
            {
                if (open is { } complete)
                {
                    yield return complete;
                }

                open = entry;
                tally.Read++;
                continue;
            }

            var series = new ReadingSeries();
            series.Merge(standing.ToReading());
            var result = series.Merge(entry.ToReading());
            open = standing with { Values = series.InOrder[0].Values.ToArray() };
            if (!tally.Count(result.Outcome))
            {
                yield return Reject(entry.Place, entry.DescribeConflict(result, files.Definition));
            }
        }

        if (open is { } last)
        {
            yield return last;
        }
    }

    private Entry Reject(Place place, string cause)
    {
        tallies[place.File].Reject(place, cause);
        return Entry.Rejected(place, cause);
    }
}
