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
    /// Its row without an outlook, and every life with its true start and end. Their readings are whole only where they lie in the open tail.
    /// </summary>
    public static async Task<(AssetRow Row, List<LifeSpan> Lives)> OutlineAsync(this AssetRecords records, TimeAxis axis)
    {
        var (head, asset) = (records.Head, records.Asset);
        var lives = new List<LifeSpan>();
        var spans = new Dictionary<(string Label, int Number), ReadingSpan?>();
        foreach (var stored in head.Clocks.OrderBy(clock => clock.Label, AssetHistory.LabelOrder))
        {
            var clock = await records.WithSpansAsync(stored);
            var counts = clock.Chunks.SelectMany(chunk => chunk.Spans).ToLookup(span => clock.EventsBefore(span.First), span => Math.Max(0, span.Count - 2));
            foreach (var life in await records.DivideAsync(clock, axis, _ => false))
            {
                lives.Add(life);
                spans[(life.Label, life.Number)] = life.Readings is [var first, ..]
                    ? new(first.Time, life.Readings[^1].Time, life.Readings.Count + counts[clock.EventsBefore(first.Time)].Sum())
                    : null;
            }
        }

        // Imported history has no life in service, so one of its lives that merely stops has ended.
        var ended = lives.Where(life => life.End is not null || (asset.Imported && life.LastTime > life.Start))
            .Select(life => EndedLife.Of(life, spans[(life.Label, life.Number)]));
        var row = new AssetRow(asset, head.ReadingCount, head.LibraryRevision, [.. ended], null)
        {
            Registration = head.IsRegistered ? head.Registration : null,
            HasDetails = head.HasDetails,
            Readings = !asset.Imported && AssetHistory.Running(lives, axis) is { } running ? spans[(running.Label, running.Number)] : null,
        };
        return (row, lives);
    }

    /// <summary>A life of the outline, with those of its readings that follow a time, in the definition's order of columns.</summary>
    public static async Task<LifeSpan> FillAsync(this AssetRecords records, LifeSpan life, ClockTime after, FleetDefinition definition)
    {
        var clock = records.Head.Clocks.First(clock => clock.Label == life.Label);
        bool Needs(Chunk chunk) => chunk.Last > after && chunk.Last >= life.Start && chunk.First <= life.LastTime;
        var whole = clock.Chunks.Any(Needs) ? (await records.DivideAsync(clock, definition.TimeAxis, Needs))[life.Number - 1] : life;
        return Project(records, whole, after, definition);
    }

    public static async Task<Life[]> ReadLivesAsync(this AssetRecords records, FleetDefinition definition, IReadOnlyCollection<LifeId> wanted)
    {
        var asset = records.Asset;
        var numbers = wanted.ToLookup(id => id.Label, id => id.Number);
        var lives = new List<Life>();
        foreach (var clock in records.Head.Clocks.Where(clock => numbers.Contains(clock.Label)))
        {
            bool IsWanted(LifeSpan life) => numbers[clock.Label].Contains(life.Number);
            var outline = (await records.DivideAsync(clock, definition.TimeAxis, _ => false)).FindAll(IsWanted);
            var whole = await records.DivideAsync(
                clock, definition.TimeAxis, chunk => outline.Exists(life => chunk.Last >= life.Start && chunk.First <= life.LastTime));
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
    private static async Task<List<LifeSpan>> DivideAsync(this AssetRecords records, Clock clock, TimeAxis axis, Func<Chunk, bool> open)
    {
        var readings = new List<TimedReading>();
        foreach (var chunk in (await records.WithSpansAsync(clock)).Chunks)
        {
            readings.AddRange(open(chunk)
                ? await records.ReadChunkAsync(chunk)
                : chunk.Spans.SelectMany(span => span.Count == 1 ? [new(span.First)] : new TimedReading[] { new(span.First), new(span.Last) }));
        }

        readings.AddRange(clock.Tail);
        return [.. AssetHistory.Divide(clock.Label, readings, clock.Events, axis)];
    }

    /// <summary>A head of release 0.1 has no spans until it is next written, so the chunks that events fall in are opened.</summary>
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
