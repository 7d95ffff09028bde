using Fleet.Contracts;
using Fleet.Prognostics;

namespace Fleet.Grains.Index;

/// <summary>A shard's rows in memory, and the questions that are asked of them.</summary>
internal sealed class ShardTable
{
    public const int PageSize = 128;

    /// <summary>The pages are stored in so many turns, so that a large shard never holds up the store or a core.</summary>
    public const int SaveTurns = 15;

    /// <summary>In a shard of more pages, one with few changes is stored only at every few of its turns.</summary>
    private const int PagesAlwaysDue = 60;
    private const int MostTurnsSkipped = 8;

    private readonly List<Slot?> slots = [];
    private readonly Dictionary<AssetKey, Slot> byAsset = [];
    private readonly Stack<int> free = [];
    private readonly RankScan scan = new();
    private readonly AttributeCodes attributes = new();
    private readonly RegistrationPool registrations = new();
    private readonly Dictionary<(long Generation, bool IsIdle), int> generations = [];

    /// <summary>The pages whose list of assets has changed since it was stored.</summary>
    public SortedSet<int> ChangedRosters { get; } = [];

    /// <summary>The pages whose rows have changed since they were stored, and how often.</summary>
    public Dictionary<int, int> ChangedRows { get; } = [];

    public IndexCounts Counts { get; private set; }

    public RowRevisions Revisions => field ??= new(slots);

    /// <summary>Whether a row or a write has had something that release 0.1 lacks.</summary>
    public bool HasDetails { get; set; }

    public IReadOnlyCollection<Slot> Slots => byAsset.Values;

    private IEnumerable<Slot> Filled => byAsset.Values.Where(slot => slot.Lives is not null);

    public Slot? Find(AssetKey asset) => byAsset.GetValueOrDefault(asset);

    public Slot?[] Page(int page) => [.. Enumerable.Range(page * PageSize, PageSize).Select(slots.ElementAtOrDefault)];

    /// <summary>Whether a page has this turn at being stored. Otherwise scattered writes would rewrite a large index whole in every round.</summary>
    public bool IsDue(int page, long turn) => page % SaveTurns == turn % SaveTurns
        && (slots.Count <= PagesAlwaysDue * PageSize || !ChangedRows.TryGetValue(page, out var changes) || changes >= PageSize / 2
            || ((page / SaveTurns) + (turn / SaveTurns)) % MostTurnsSkipped == 0);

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
        attributes.Set(slot.Position, row?.Registration);
        HasDetails |= row?.HasDetails == true;
        slot.Row = row?.Registration is { } registration
            ? row with { Registration = registration == slot.Registration ? slot.Registration : registrations.Share(registration) }
            : row;
        NoteChange(slot);
    }

    /// <summary>What a user sets goes into both records of its page, so that damage to one loses nothing.</summary>
    public void SetUsage(Slot slot, Usage change)
    {
        slot.Usage = (slot.Usage ?? Usage.None).With(change);
        slot.FormerCounter = change.Counter is null ? slot.FormerCounter : null;
        Revisions.Note(slot, slot.Row, slot.Row);
        NoteChange(slot);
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
        scan.Rank(slots, selection ?? AssetSelection.All, attributes.Select(slots, selection ?? AssetSelection.All), filter, after, most);

    /// <inheritdoc cref="RankScan.SafeLifeOf"/>
    public double SafeLifeOf(Slot slot) => scan.SafeLifeOf(slot.Position);

    /// <summary>The assets whose safe life is shortest, in no order. They are sought only once they are asked for.</summary>
    public IEnumerable<Slot> LeastSafe(int most)
    {
        foreach (var position in scan.LeastSafe(most))
        {
            yield return slots[position]!;
        }
    }

    /// <inheritdoc cref="AttributeScan.Find"/>
    public string[] FindValues(string name, string[] wanted, int mostOthers)
    {
        // Those that have a wanted value go first, so that a rare one needs no pass over the rows.
        var admits = attributes.Select(slots, new([(name, wanted)]))!;
        var likely = Enumerable.Range(0, slots.Count).Where(position => admits(position)).Select(position => slots[position]).OfType<Slot>();
        return name.Equals(AssetSelection.Component, StringComparison.OrdinalIgnoreCase)
            ? AttributeScan.Find(Slots, name, wanted, mostOthers)
            : [.. AttributeScan.Find(likely, name, wanted, 0).Union(
                AttributeScan.Find(Slots.Where(slot => !admits(slot.Position)), name, [], mostOthers), StringComparer.OrdinalIgnoreCase)];
    }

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

    private void NoteChange(Slot slot) => ChangedRows[slot.Position / PageSize] = ChangedRows.GetValueOrDefault(slot.Position / PageSize) + 1;

    private void CountGeneration(long? generation, long? idleSince, int change)
    {
        if ((generation ?? idleSince) is { } since && (since, generation is null) is var made
            && (generations[made] = generations.GetValueOrDefault(made) + change) == 0)
        {
            generations.Remove(made);
        }
    }
}
