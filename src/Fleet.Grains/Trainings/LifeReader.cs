using Fleet.Contracts;
using Fleet.Grains.Manifests;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Trainings;

/// <summary>Gets a library's readings from its assets, as many as the silo has room for. The index tells their sizes before any is read.</summary>
internal sealed class LifeReader(FleetIndex index, FleetDefinition definition, IEnumerable<LifeRecord> records)
{
    /// <summary>Where fewer whole lives fit, so many are thinned, as a method learns more from many lives than from many readings.</summary>
    public const int LeastLives = 40;

    private const int AssetsAtOnce = 64;
    private const long BytesAtOnce = 32 << 20;

    // A life has its record's very id, and hashing a million names would take a second.
    private readonly Dictionary<LifeId, long> bytes = definition.Columns.Length is > 0 and var width
        ? records.Where(life => life.Readings is not null)
            .ToDictionary<LifeRecord, LifeId, long>(
                life => life.Id, life => HeapBudget.BytesOf(life.Readings!.Value.Count, width), ReferenceEqualityComparer.Instance)
        : [];

    /// <summary>Whether <see cref="ReadAsync"/> may wake an asset.</summary>
    public bool HasReadings => bytes.Count > 0;

    /// <summary>How many of these lives fit whole, from the first on.</summary>
    public int CountFitting(IEnumerable<Life> lives, long room) => lives.TakeWhile(life => (room -= BytesOf(life)) >= 0).Count();

    /// <summary>
    /// The lives with their readings, in their order. Where records are damaged or there is no room, some are left out, and those that
    /// were read weigh for them.
    /// </summary>
    public async Task<LeasedLives> ReadAsync(IReadOnlyList<Life> lives, SiloServices silo, Action<double> report, CancellationToken cancellation)
    {
        var wanted = await Task.Run(() => InFairOrder(lives.Where(life => bytes.ContainsKey(life.Id))), cancellation);
        var room = silo.Store.Budget.RoomForLives(silo.Now);
        var chosen = wanted[..Math.Max(CountFitting(wanted, room), Math.Min(LeastLives, wanted.Count))];
        var whole = chosen.Sum(BytesOf);
        var stride = (int)Math.Max(1, (whole + room - 1) / room);
        var lease = await silo.Store.Budget.LeaseAsync(HeapUse.Library, whole / stride, cancellation);
        try
        {
            var (read, asked) = (new Dictionary<LifeId, Life>(), 0);
            foreach (var round in InRuns(Calls(chosen), call => call.Sum(BytesOf), AssetsAtOnce))
            {
                cancellation.ThrowIfCancellationRequested();
                foreach (var life in (await Task.WhenAll(round.Select(call => AskAsync(call, stride)))).SelectMany(some => some))
                {
                    read[life.Id] = life;
                }

                asked += round.Sum(call => call.Count);
                report((double)asked / chosen.Count);
            }

            read = LifeSampler.Reweigh([.. chosen.Select(life => read.GetValueOrDefault(life.Id)).OfType<Life>()], wanted).ToDictionary(life => life.Id);
            List<Life> all = [.. lives.Select(life => bytes.ContainsKey(life.Id) ? read.GetValueOrDefault(life.Id) : life).OfType<Life>()];
            return new(all, IsSample: chosen.Count < wanted.Count, stride, lease, silo);
        }
        catch
        {
            lease?.Dispose();
            throw;
        }
    }

    /// <summary>Lives of one asset. Whole ones go by the call that a silo of release 0.1 has too.</summary>
    public static Task<Life[]> ReadThinnedAsync(FleetIndex index, FleetDefinition definition, LifeId[] lives, int stride)
    {
        var asset = index.Asset(AssetOf(lives[0]));
        return stride > 1 ? asset.ReadThinnedLivesAsync(definition, lives, stride) : asset.ReadLivesAsync(definition, lives);
    }

    /// <summary>Failures and the others in turn, each at random, so that wherever the reading stops it has a fair sample of both.</summary>
    internal static List<Life> InFairOrder(IEnumerable<Life> lives) =>
    [
        .. lives.GroupBy(life => life.Failed)
            .SelectMany(alike => alike.OrderBy(life => life.Id.Fingerprint).Index())
            .OrderBy(turn => (turn.Index, !turn.Item.Failed))
            .Select(turn => turn.Item),
    ];

    /// <summary>Each run has at most so many items, and unless it is a single one at most <see cref="BytesAtOnce"/>.</summary>
    private static IEnumerable<List<T>> InRuns<T>(IEnumerable<T> items, Func<T, long> size, int most)
    {
        var (run, total) = (new List<T>(), 0L);
        foreach (var item in items)
        {
            if (run.Count == most || (run.Count > 0 && total + size(item) > BytesAtOnce))
            {
                yield return run;
                (run, total) = ([], 0);
            }

            run.Add(item);
            total += size(item);
        }

        if (run.Count > 0)
        {
            yield return run;
        }
    }

    private static AssetKey AssetOf(LifeId life) => new(life.Asset, life.Imported);

    /// <summary>An asset divides all its lives at each call, so it is asked for many at once, and for neighbours, which share their chunks.</summary>
    private IEnumerable<List<Life>> Calls(List<Life> lives) =>
        lives.GroupBy(life => AssetOf(life.Id)).SelectMany(own => InRuns(own.OrderBy(life => life.Id, LifeId.Order), BytesOf, int.MaxValue));

    private long BytesOf(Life life) => bytes.GetValueOrDefault(life.Id);

    private async Task<Life[]> AskAsync(List<Life> lives, int stride)
    {
        try
        {
            var read = await ReadThinnedAsync(index, definition, [.. lives.Select(life => life.Id)], stride);
            return [.. lives.Join(read, life => life.Id, life => life.Id, (life, whole) => life.WithReadingsOf(whole))];
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            return [];
        }
    }
}
