using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>Reads lives and readings out of an asset's records, and opens no chunk that it can do without.</summary>
internal static class AssetReader
{
    /// <summary>A page stops at about this many values, so that wide readings fit in a message.</summary>
    private const int MostValuesInPage = 50_000;

    /// <summary>Every life with its true start and end. Its readings are whole only where they lie in the open tail.</summary>
    public static async Task<List<LifeSpan>> OutlineAsync(this AssetRecords records, TimeAxis axis)
    {
        var lives = new List<LifeSpan>();
        foreach (var clock in records.Head.Clocks.OrderBy(clock => clock.Label, AssetHistory.LabelOrder))
        {
            lives.AddRange(await records.DivideAsync(clock, axis, _ => false));
        }

        return lives;
    }

    /// <summary>Whether a life of the outline stands in the library. Imported history has no life in service.</summary>
    public static bool IsInLibrary(this LifeSpan life, AssetKey asset) =>
        life.End is not null || (asset.Imported && life.LastTime > life.Start);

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
            bool IsWanted(LifeSpan life) => life.IsInLibrary(asset) && numbers[clock.Label].Contains(life.Number);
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

    /// <summary>A chunk that stays closed stands in by its first and last time, with no values. That divides lives in the same way.</summary>
    private static async Task<List<LifeSpan>> DivideAsync(this AssetRecords records, Clock clock, TimeAxis axis, Func<Chunk, bool> open)
    {
        var readings = new List<TimedReading>();
        foreach (var chunk in clock.Chunks)
        {
            readings.AddRange(
                open(chunk) || HidesAGap(clock, chunk) ? await records.ReadChunkAsync(chunk)
                : chunk.Count == 1 ? [new(chunk.First)]
                : [new(chunk.First), new(chunk.Last)]);
        }

        readings.AddRange(clock.Tail);
        return [.. AssetHistory.Divide(clock.Label, readings, clock.Events, axis)];
    }

    /// <summary>The time from an end to a later installation is a life only if it has a reading, which the chunk's ends cannot tell.</summary>
    private static bool HidesAGap(Clock clock, Chunk chunk) => clock.Events.Zip(clock.Events.Skip(1)).Any(pair =>
        pair is { First.EndsLife: true, Second.EndsLife: false }
        && pair.First.Time < pair.Second.Time
        && chunk.First <= pair.First.Time
        && chunk.Last >= pair.Second.Time);
}
