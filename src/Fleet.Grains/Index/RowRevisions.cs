using Fleet.Contracts;

namespace Fleet.Grains.Index;

/// <summary>Notes when each of a shard's rows last changed, and reads all rows or the changed ones in pages that hold the shard up only briefly.</summary>
/// <param name="slots">By position.</param>
internal sealed class RowRevisions(IReadOnlyList<Slot?> slots)
{
    /// <summary>A page ends with the row that brings it to so many rows, ended lives and components.</summary>
    public const int PageWeight = 1000;

    private readonly long activation = Random.Shared.NextInt64();
    private readonly List<(long Row, long Lives)> byPosition = [];
    private long latest;
    private long lastRemoval;
    private long lastCorrection;

    public ShardRevision Current => new(activation, latest, lastRemoval, lastCorrection);

    public void Note(Slot slot, AssetRow? before, AssetRow? after)
    {
        while (byPosition.Count <= slot.Position)
        {
            byPosition.Add(default);
        }

        var isRevised = before?.LibraryRevision != after?.LibraryRevision;
        byPosition[slot.Position] = (++latest, isRevised && HasEnds(after) ? latest : byPosition[slot.Position].Lives);
        lastRemoval = after is null ? latest : lastRemoval;
        if (isRevised && HasEnds(before)
            && (after is null || before!.Registration?.ObservedFrom != after.Registration?.ObservedFrom || EndsOf(before).Except(EndsOf(after)).Any()))
        {
            lastCorrection = latest;
        }
    }

    public RowPage Read(RowQuery query, int position)
    {
        var (rows, weight) = (new List<AssetRow>(), 0);
        for (; position < byPosition.Count && weight < PageWeight; position++)
        {
            var revision = query.Kind == RowKind.Lives ? byPosition[position].Lives : byPosition[position].Row;
            if (!(revision <= query.ChangedAfter) && slots[position] is { } slot
                && (query.Kind == RowKind.Own ? !slot.Asset.Imported : slot.HasRecords) && slot.Row is { } row)
            {
                rows.Add(query.Kind == RowKind.Lives ? row.WithoutNumbers() : row);
                weight += WeightOf(row);
            }
        }

        return new([.. rows], position < byPosition.Count ? position : null);
    }

    private static int WeightOf(AssetRow row) => 1 + row.Lives.Length + (row.OtherLives?.Tentative.Length ?? 0) + (row.Components?.Sum(WeightOf) ?? 0);

    private static bool HasEnds(AssetRow? row) => row is { Lives: [_, ..] } or { OtherLives.Tentative: [_, ..] } || row?.Components?.Any(HasEnds) == true;

    private static IEnumerable<(string? Component, string Label, int Number, double Start, double End, bool Failed)> EndsOf(AssetRow asset) =>
        from row in (asset.Components ?? []).Append(asset)
        from life in row.Lives.Concat(row.OtherLives?.Tentative ?? [])
        select (row.Component, life.Label, life.Number, life.Start, life.End, life.Failed);
}
