using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Trainings;

/// <summary>
/// A fleet's lives as they stand. The index gives their time at risk and their assets hold their readings, so nothing is stored twice, and
/// only an asset whose readings are wanted is woken.
/// </summary>
internal sealed class Library
{
    /// <summary>A larger library is trained on a sample of this many lives.</summary>
    public const int MostLivesTrained = 20_000;

    /// <summary>What lives that are read together may take: a quarter of the heap, and at most 2 GiB. More are left unread.</summary>
    private static readonly long MostBytes = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4, 2L << 30);

    private const int LivesAtOnce = 64;
    private const long BytesAtOnce = 32 << 20;

    private readonly FleetIndex index;
    private readonly FleetDefinition definition;
    private readonly List<LifeRecord> records;
    private readonly HashSet<LifeId> withReadings;

    private Library(FleetIndex index, FleetDefinition definition, AfterFailure afterFailure, AssetRow[] rows, DateTimeOffset now)
    {
        (this.index, this.definition) = (index, definition);
        (records, Components) = (AssetRow.RecordsOf(rows), AssetRow.ComponentsOf(rows));
        withReadings = definition.Columns.Length == 0 ? [] : [.. records.Where(life => life.Readings is not null).Select(life => life.Id)];
        AtRisk = TimeAtRisk.Of(definition with { AfterFailure = afterFailure }, records, now.ToUnixTimeSeconds());
    }

    public TimeAtRisk AtRisk { get; }

    /// <summary>Their names, or one empty name.</summary>
    public string[] Components { get; }

    public double TotalTimeAtRisk => AtRisk.Lives.Sum(life => life.Weight * (life.End - life.Entry));

    /// <summary>With timestamps, the latest time on record that is not past the time at risk.</summary>
    public ClockTime? RecordsEnd =>
        AtRisk.Until is { } until ? records.Select(life => life.LastTime).Where(time => time <= until).DefaultIfEmpty(until).Max() : null;

    /// <summary>Whether <see cref="ReadAsync(IReadOnlyList{Life}, Action{double}, CancellationToken)"/> may wake an asset.</summary>
    public bool HasReadings => withReadings.Count > 0;

    public static async Task<Library> ListAsync(FleetIndex index, FleetDefinition definition, AfterFailure afterFailure, DateTimeOffset now)
    {
        var rows = await index.ReadRowsAsync();
        return await Task.Run(() => new Library(index, definition, afterFailure, rows, now));
    }

    public static bool IsFull(IEnumerable<Life> lives) => lives.Sum(BytesOf) >= MostBytes;

    /// <summary>See <see cref="Models.LiveModel.KnownAges"/>.</summary>
    public Dictionary<long, double> KnownAges() => records
        .Where(life => life.End is not null)
        .Select(life => (life.Id.Fingerprint, Age: double.PositiveInfinity))
        .Concat(AtRisk.Lives.Select(life => (life.Id.Fingerprint, Age: life.IsRunning ? life.End : double.PositiveInfinity)))
        .DistinctBy(life => life.Fingerprint)
        .ToDictionary();

    /// <summary>Whether a model has learned from an end that the library no longer has, as it was taken back or its asset was deleted.</summary>
    public bool HasLostEndsOf(Models.LiveModel model)
    {
        var ended = records.Where(life => life.End is not null).Select(life => life.Id.Fingerprint).ToHashSet();
        return model.KnownAges.Any(known => known.Value == double.PositiveInfinity && !ended.Contains(known.Key));
    }

    /// <summary>
    /// The lives with their readings, in their order. Where records are damaged or the readings outgrow <see cref="IsFull"/>, some are left
    /// out, and those that were read weigh for them.
    /// </summary>
    public async Task<List<Life>> ReadAsync(IReadOnlyList<Life> lives, Action<double> report, CancellationToken cancellation)
    {
        var wanted = await Task.Run(() => InFairOrder(lives.Where(HasReadingsOf)), cancellation);
        var read = new List<Life>();
        var (asked, bytes, largest) = (0, 0L, 1L);
        while (asked < wanted.Count && bytes < MostBytes)
        {
            // A life's size shows only once it is read, so the rounds start small, and stay so where lives are large.
            cancellation.ThrowIfCancellationRequested();
            var count = (int)Math.Clamp(Math.Min(read.Count, BytesAtOnce / largest), 1, Math.Min(LivesAtOnce, wanted.Count - asked));
            foreach (var life in (await Task.WhenAll(wanted.GetRange(asked, count).GroupBy(AssetOf).Select(ReadAsync))).SelectMany(some => some))
            {
                read.Add(life);
                (bytes, largest) = (bytes + BytesOf(life), Math.Max(largest, BytesOf(life)));
            }

            asked += count;
            report((double)asked / wanted.Count);
        }

        var byId = LifeSampler.Reweigh(read, wanted).ToDictionary(life => life.Id);
        return [.. lives.Select(life => HasReadingsOf(life) ? byId.GetValueOrDefault(life.Id) : life).OfType<Life>()];
    }

    /// <summary>Failures and the others in turn, each at random, so that wherever the reading stops it has a fair sample of both.</summary>
    internal static List<Life> InFairOrder(IEnumerable<Life> lives) =>
    [
        .. lives.GroupBy(life => life.Failed)
            .SelectMany(alike => alike.OrderBy(life => life.Id.Fingerprint).Index())
            .OrderBy(turn => (turn.Index, !turn.Item.Failed))
            .Select(turn => turn.Item),
    ];

    private static AssetKey AssetOf(Life life) => new(life.Id.Asset, life.Id.Imported);

    private static long BytesOf(Life life) =>
        life.Readings is [var first, ..] ? life.Readings.Count * (48L + (sizeof(double) * first.Values.Length)) : 0;

    private bool HasReadingsOf(Life life) => withReadings.Contains(life.Id);

    private async Task<Life[]> ReadAsync(IGrouping<AssetKey, Life> lives)
    {
        try
        {
            var whole = await index.Asset(lives.Key).ReadLivesAsync(definition, [.. lives.Select(life => life.Id)]);
            return [.. lives.Join(whole, life => life.Id, life => life.Id, (life, read) => life.WithReadingsOf(read))];
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            return [];
        }
    }
}
