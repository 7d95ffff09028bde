using Fleet.Contracts;
using Fleet.Prognostics;

namespace Fleet.Grains.Index;

/// <summary>A shard's rows in memory, and the questions that are asked of them.</summary>
internal sealed class ShardTable
{
    public const int PageSize = 128;

    private readonly List<Slot?> slots = [];
    private readonly Dictionary<AssetKey, Slot> byAsset = [];
    private readonly Stack<int> free = [];
    private readonly RankScan scan = new();
    private readonly RegistrationPool registrations = new();
    private readonly Dictionary<(long Generation, bool IsIdle), int> generations = [];

    /// <summary>The pages whose list of assets has changed since it was stored.</summary>
    public SortedSet<int> ChangedRosters { get; } = [];

    /// <summary>The pages whose rows have changed since they were stored.</summary>
    public SortedSet<int> ChangedRows { get; } = [];

    public IndexCounts Counts { get; private set; }

    public RowRevisions Revisions => field ??= new(slots);

    /// <summary>Whether a row or a write has had something that release 0.1 lacks.</summary>
    public bool HasDetails { get; set; }

    public IReadOnlyCollection<Slot> Slots => byAsset.Values;

    private IEnumerable<Slot> Filled => byAsset.Values.Where(slot => slot.Lives is not null);

    public Slot? Find(AssetKey asset) => byAsset.GetValueOrDefault(asset);

    public Slot?[] Page(int page) => [.. Enumerable.Range(page * PageSize, PageSize).Select(slots.ElementAtOrDefault)];

    /// <summary>Takes the next position as it was stored. An asset that moved may stand twice after a crash, and counts once.</summary>
    public Slot? Restore(AssetKey? stored)
    {
        var slot = stored is { } asset && !byAsset.ContainsKey(asset) ? byAsset[asset] = new Slot(slots.Count, asset) : null;
        if (slot is null)
        {
            free.Push(slots.Count);
        }

        slots.Add(slot);
        return slot;
    }

    public Slot FindOrAdd(AssetKey asset)
    {
        if (Find(asset) is { } known)
        {
            return known;
        }

        var slot = free.TryPop(out var position) ? byAsset[asset] = slots[position] = new Slot(position, asset) : Restore(asset)!;
        ChangedRosters.Add(slot.Position / PageSize);
        return slot;
    }

    public void Set(Slot slot, AssetRow? row)
    {
        CountGeneration(slot.Generation, slot.IdleSince, -1);
        CountGeneration(row?.Outlook?.Generation, row?.IdleSince, 1);
        scan.Set(slot.Position, slot.Asset.Name, row);
        var before = slot.Row;
        Counts = Counts.Plus(CountsOf(before), sign: -1).Plus(CountsOf(row));
        Revisions.Note(slot, before, row);
        HasDetails |= row?.HasDetails == true;
        slot.Row = row?.Registration is { } registration
            ? row with { Registration = registration == slot.Registration ? slot.Registration : registrations.Share(registration) }
            : row;
        ChangedRows.Add(slot.Position / PageSize);
    }

    /// <summary>What a user sets goes into both records of its page, so that damage to one loses nothing.</summary>
    public void SetUsage(Slot slot, Usage change)
    {
        slot.Usage = (slot.Usage ?? Usage.None).With(change);
        slot.FormerCounter = change.Counter is null ? slot.FormerCounter : null;
        Revisions.Note(slot, slot.Row, slot.Row);
        ChangedRows.Add(slot.Position / PageSize);
        ChangedRosters.Add(slot.Position / PageSize);
    }

    public void Remove(Slot slot)
    {
        Set(slot, null);
        byAsset.Remove(slot.Asset);
        slots[slot.Position] = null;
        free.Push(slot.Position);
        ChangedRosters.Add(slot.Position / PageSize);
    }

    public (AssetRow[] Rows, int Matching) Rank(RankFilter filter, RankKey? after, int most, AssetSelection? selection = null) =>
        scan.Rank(slots, selection ?? AssetSelection.All, filter, after, most);

    /// <inheritdoc cref="RankedRows.Later"/>
    public int CountLater(Viewpoint viewpoint) => scan.CountLater(viewpoint);

    /// <summary>How many prognoses were made under an earlier stamp.</summary>
    public int CountBefore(FleetStamp stamp) =>
        generations.Where(made => made.Key.Generation < stamp.Generation && (stamp.RunsOn || !made.Key.IsIdle)).Sum(made => made.Value);

    public AssetRow[] ListAssets(bool imported, string? after, int most) =>
    [
        .. Filled.Where(slot => slot.Asset.Imported == imported && string.CompareOrdinal(slot.Asset.Name, after) > 0)
            .OrderBy(slot => slot.Asset.Name, StringComparer.Ordinal)
            .Take(most)
            .Select(slot => slot.Row!),
    ];

    public AssetRow[] ReadRows() => [.. Filled.Where(slot => slot.HasRecords).Select(slot => slot.Row!)];

    public AssetUsage[] ListUsage(string? after, int most) =>
    [
        .. Slots.Where(slot => slot.Usage is not null && string.CompareOrdinal(slot.Asset.Name, after) > 0)
            .OrderBy(slot => slot.Asset.Name, StringComparer.Ordinal)
            .Take(most)
            .Select(slot => new AssetUsage(slot.Asset.Name, slot.Usage!) { Meter = slot.Row?.Outlook?.Meter }),
    ];

    public LibraryEntry[] ListLives(LifeId? after, int most) =>
    [
        .. Filled.SelectMany(slot => slot.Row!.Entries())
            .Where(entry => after is null || LifeId.Order.Compare(entry.Id, after) > 0)
            .OrderBy(entry => entry.Id, LifeId.Order)
            .Take(most),
    ];

    private static IndexCounts CountsOf(AssetRow? row)
    {
        if (row is null)
        {
            return default;
        }

        var lives = row.Components is null ? row.Lives : [.. row.Entries().Select(entry => entry.Life)];
        var failed = lives.Count(life => life.Failed);
        var revision = lives is [] && row is { Registration: null, OtherLives: null, Components: null } ? 0 : (ulong)row.LibraryRevision;
        return new(row.Asset.Imported ? 0 : 1, row.Outlook is null ? 0 : 1, failed, lives.Length - failed, revision)
        {
            Attributes = row.Registration?.Attributes.Count ?? 0,
            Readings = row.ReadingCount,
            History = row.Asset.Imported ? HistoryCounts.Of(row.History, failed, lives.Length - failed) : default,
            Metered = row.OtherLives?.Open?.Dates is not null || row.Lives is [{ Dates: not null }, ..] ? 1 : 0,
        };
    }

    private void CountGeneration(long? generation, long? idleSince, int change)
    {
        if ((generation ?? idleSince) is { } since && (since, generation is null) is var made
            && (generations[made] = generations.GetValueOrDefault(made) + change) == 0)
        {
            generations.Remove(made);
        }
    }
}
