using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>Reads lives and readings out of an asset's records, and opens no chunk that it can do without.</summary>
internal static class AssetReader
{
    /// <summary>A page stops at about this many values, so that wide readings fit in a message.</summary>
    private const int MostValuesInPage = 50_000;

    /// <summary>
    /// The row of the whole asset or of one component, without an outlook, and every life with its true start and end. Their readings are whole
    /// only where they lie in the open tail. History whose import is unfinished has no lives yet.
    /// </summary>
    public static async Task<(AssetRow Row, List<LifeSpan> Lives)> OutlineAsync(this AssetRecords records, TimeAxis axis, string component = "")
    {
        var (head, asset) = (records.Head, records.Asset);
        var lives = new List<LifeSpan>();
        var spans = new Dictionary<(string Label, int Number), ReadingSpan?>();
        foreach (var stored in ClocksOf(head).Where(_ => !head.Import.IsUnfinished).OrderBy(clock => clock.Label, AssetHistory.LabelOrder))
        {
            var (clock, division) = await records.DivisionAsync(stored, component);
            var counts = clock.Chunks.SelectMany(chunk => chunk.Spans).ToLookup(span => clock.EventsBefore(span.First));
            foreach (var life in await records.DivideAsync((clock, division), axis, _ => false))
            {
                lives.Add(life);
                spans[(life.Label, life.Number)] = life.Readings is [var first, ..]
                    ? new(first.Time, life.Readings[^1].Time, life.Readings.Count + counts[clock.EventsBefore(first.Time)]
                        .Where(span => span.First >= first.Time)
                        .Sum(span => Math.Max(0, span.Count - 2)))
                    : null;
            }
        }

        // Imported history has no life in service, so one of its lives that merely stops has ended.
        EndedLife Outline(LifeSpan life) => EndedLife.Of(life, spans[(life.Label, life.Number)]);
        var ended = lives.Where(life => life.End is not null || (asset.Imported && !life.IsTentative && life.LastTime > life.Start)).Select(Outline).ToList();
        EndedLife? open = !asset.Imported && AssetHistory.Running(lives, axis) is { } running ? Outline(running) with { Assumed = false } : null;
        var row = new AssetRow(asset, 0, 0, [.. ended.Where(life => !life.IsTentative)], null)
        {
            Readings = open?.Readings,
            OtherLives = open is not null || ended.Exists(life => life.IsTentative) ? ([.. ended.Where(life => life.IsTentative)], open) : null,
        };
        return (component.Length > 0 ? row with { Component = component } : row with
        {
            ReadingCount = head.ReadingCount,
            LibraryRevision = head.LibraryRevision,
            Registration = head.IsRegistered ? head.Registration : null,
            HasDetails = head.HasDetails,
            History = asset.Imported ? new(head.Import.IsUnfinished, head.HasEvents, head.Import.IsAlsoCurrent) : null,
        }, lives);
    }

    /// <summary>A life of the outline, with those of its readings that follow a time, in the definition's order of columns.</summary>
    public static async Task<LifeSpan> FillAsync(this AssetRecords records, LifeSpan life, ClockTime after, FleetDefinition definition)
    {
        var clock = ClocksOf(records.Head).First(clock => clock.Label == life.Label);
        bool Needs(Chunk chunk) => life.Readings is [var first, ..] && chunk.Last > after && chunk.Last >= first.Time && chunk.First <= life.LastTime;
        var readings = !clock.Chunks.Any(Needs) ? life.Readings
            : (await records.DivideAsync(await records.DivisionAsync(clock, life.Component), definition.TimeAxis, Needs))
                .First(whole => whole.Number == life.Number).Readings.Concat(life.Stray is { } stray && stray.Time == life.LastTime ? [stray] : []).ToList();
        return Project(records, life with { Readings = readings }, after, definition);
    }

    public static async Task<Life[]> ReadLivesAsync(this AssetRecords records, FleetDefinition definition, IReadOnlyCollection<LifeId> wanted)
    {
        var (asset, clocks) = (records.Asset, ClocksOf(records.Head).ToDictionary(clock => clock.Label));
        var lives = new List<Life>();
        foreach (var ids in wanted.Where(id => clocks.ContainsKey(id.Label)).GroupBy(id => (id.Label, id.Component), id => id.Number))
        {
            var (numbers, divided) = (ids.ToHashSet(), await records.DivisionAsync(clocks[ids.Key.Label], ids.Key.Component));
            bool IsWanted(LifeSpan life) => !life.IsTentative && numbers.Contains(life.Number);
            var outline = (await records.DivideAsync(divided, definition.TimeAxis, _ => false)).FindAll(IsWanted);
            var whole = await records.DivideAsync(
                divided, definition.TimeAxis, chunk => outline.Exists(life => chunk.Last >= life.Start && chunk.First <= life.LastTime));
            lives.AddRange(whole.Where(IsWanted)
                .Select(life => Project(records, life, ClockTime.BeforeAll, definition).ToLife(asset.Name, asset.Imported, definition)));
        }

        return [.. lives];
    }

    public static async Task<ReadingPage> ListReadingsAsync(this AssetRecords records, ReadingPlace? after, int most)
    {
        most = Math.Min(most, MostValuesInPage / Math.Max(1, records.Head.Columns.Length));
        var page = new List<LabelledReading>();
        foreach (var clock in records.Head.Clocks.Where(clock => string.CompareOrdinal(clock.Label, after?.Label) >= 0))
        {
            var time = clock.Label == after?.Label ? new(after.Time) : ClockTime.BeforeAll;
            void Take(TimedReading[] readings) => page.AddRange(
                readings.Where(reading => reading.Time > time).Take(most + 1 - page.Count).Select(reading => LabelledReading.Of(clock.Label, reading)));
            foreach (var chunk in clock.Chunks.Where(chunk => chunk.Last > time && page.Count <= most))
            {
                Take(await records.ReadChunkAsync(chunk));
            }

            Take(clock.Tail);
        }

        return new(records.Head.Columns, [.. page.Take(most)], page.Count > most);
    }

    private static LifeSpan Project(AssetRecords records, LifeSpan life, ClockTime after, FleetDefinition definition)
    {
        var map = new ColumnMap(records.Head.Columns, definition.Columns);
        return life with { Readings = [.. life.Readings.Where(reading => reading.Time > after).Select(map.Apply)] };
    }

    /// <summary>A span of a chunk that stays closed stands in by its first and last time, with no values. That divides lives in the same way.</summary>
    private static async Task<List<LifeSpan>> DivideAsync(
        this AssetRecords records, (Clock Clock, LifeDivision Division) divided, TimeAxis axis, Func<Chunk, bool> open)
    {
        var readings = new List<TimedReading>();
        foreach (var chunk in divided.Clock.Chunks)
        {
            readings.AddRange(open(chunk)
                ? await records.ReadChunkAsync(chunk)
                : chunk.Spans.SelectMany(span => span.Count == 1 ? [new(span.First)] : new TimedReading[] { new(span.First), new(span.Last) }));
        }

        readings.AddRange(divided.Clock.Tail);
        var count = divided.Clock.Chunks.Sum(chunk => (long)chunk.Count) + divided.Clock.Tail.Length;
        return [.. StrayReadings.Divide(divided.Division, readings, count, axis)];
    }

    /// <summary>Those that have lives. Dated events and a meter speak of the one with no label, even if nothing else does.</summary>
    private static IEnumerable<Clock> ClocksOf(AssetHead head)
    {
        var own = head.Clocks.Where(clock => clock.Label != AssetHistory.Calendar);
        var isDated = head.Meter is not null || Array.Exists(head.Clocks, clock => clock.Label == AssetHistory.Calendar);
        return isDated && head.Clocks is not [{ Label: "" }, ..] ? own.Prepend(Clock.Empty("")) : own;
    }

    /// <summary>The clock with only the events that divide this component's lives, and with its chunks' spans between them.</summary>
    private static async ValueTask<(Clock Clock, LifeDivision Division)> DivisionAsync(this AssetRecords records, Clock clock, string component)
    {
        var dated = Array.Find(records.Head.Clocks, other => other.Label == AssetHistory.Calendar)?.Events ?? [];
        var meter = clock.Label.Length == 0 ? Meter.Of(await records.ReadMeterAsync(), dated) : null;
        var division = new LifeDivision(clock.Label, clock.Events, component, dated, meter, records.Head.MovedLives);
        return (await records.WithSpansAsync(clock with { Events = [.. division.Events] }), division);
    }

    /// <summary>The head has no spans for an event that only a meter places, nor in release 0.1, so the chunks that those fall in are opened.</summary>
    private static async ValueTask<Clock> WithSpansAsync(this AssetRecords records, Clock clock)
    {
        if (!Array.Exists(clock.Chunks, clock.NeedsDividing))
        {
            return clock;
        }

        var chunks = new List<Chunk>();
        foreach (var chunk in clock.Chunks)
        {
            chunks.Add(await clock.DivideAsync(chunk, records.ReadChunkAsync));
        }

        return clock with { Chunks = [.. chunks] };
    }
}
