using System.Runtime.InteropServices;
using Fleet.Contracts;

namespace Fleet.Grains.Index;

/// <summary>
/// Finds the first rows of a ranking. What orders them lies side by side here, so that of a large shard only the few rows that
/// can be among them are fetched from memory.
/// </summary>
internal sealed class RankScan
{
    private static readonly (double, double) None = (double.NegativeInfinity, double.NegativeInfinity);

    // By position. Safe is NaN where there is no life in service.
    private readonly List<(double Time, double Safe, double Rul, string Name, HazardSketch? Hazard, bool NeedsRow, bool HasRate)> places = [];
    private readonly List<(double Time, double Date)> latest = [];
    private readonly List<double> leastSafe = [];

    public void Set(int position, string name, AssetRow? row)
    {
        while (places.Count <= position)
        {
            places.Add((0, double.NaN, 0, "", null, false, false));
            latest.Add(None);
            leastSafe.Add(double.PositiveInfinity);
        }

        latest[position] = row?.Latest() ?? None;
        leastSafe[position] = (row?.Components?.Min(part => part.Outlook?.Remaining?.Safe) ?? row?.Outlook?.Remaining?.Safe) ?? double.PositiveInfinity;

        // Components each have a place of their own, and an asset with a meter and no sensors ages at its own rate.
        places[position] = row?.Outlook is not { } outlook ? (0, double.NaN, 0, "", null, false, false) : (
            outlook.Time,
            outlook.Remaining?.Safe ?? double.PositiveInfinity,
            outlook.Remaining?.Rul ?? double.PositiveInfinity,
            name,
            outlook.Hazard,
            row.Components is not null || outlook is { Meter: not null, Hazard: not null },
            outlook.Usage?.Rate is not null || outlook.Meter is not null);
    }

    /// <inheritdoc cref="RankedRows.Later"/>
    public int CountLater(Viewpoint viewpoint) => viewpoint.IsAsOf ? latest.Count(viewpoint.Precedes) : 0;

    /// <summary>From its last reading, and of its worst component. Infinite where it is unknown or depends on the date.</summary>
    public double SafeLifeOf(int position) => position < leastSafe.Count ? leastSafe[position] : double.PositiveInfinity;

    public IEnumerable<int> LeastSafe(int most)
    {
        var (least, greatest) = (new PriorityQueue<int, double>(most + 1), double.PositiveInfinity);
        var span = CollectionsMarshal.AsSpan(leastSafe);
        for (var position = 0; position < span.Length; position++)
        {
            if (span[position] < greatest)
            {
                least.Enqueue(position, -span[position]);
                greatest = least.Count > most ? span[least.Dequeue()] : greatest;
            }
        }

        return least.UnorderedItems.Select(item => item.Element);
    }

    /// <summary>A whole asset is among the selection where <paramref name="isSelected"/> says so of its position.</summary>
    public (AssetRow[] Rows, int Matching) Rank(
        List<Slot?> slots, AssetSelection selection, Func<int, bool>? isSelected, RankFilter filter, RankKey? after, int most)
    {
        // A heap of the best so far, with the worst of them on top.
        var best = new PriorityQueue<(int Position, AssetRow? Row), WorstFirst>(Math.Min(most, places.Count));
        var (viewpoint, testsOutlooks, selects) = (filter.Viewpoint, filter.TestsOutlooks, selection.Conditions.Length > 0);
        var (least, greatest, matching) = (after?.Safe ?? double.NegativeInfinity, double.PositiveInfinity, 0);
        var span = CollectionsMarshal.AsSpan(places);
        for (var position = 0; position < span.Length; position++)
        {
            ref readonly var place = ref span[position];
            if (place.NeedsRow || (viewpoint.Calendar && !double.IsNaN(place.Safe) && (place.HasRate || viewpoint.UsageRate is not null)))
            {
                foreach (var row in slots[position]!.Row!.InService())
                {
                    if ((!selects || selection.Admits(row)) && filter.Admits(place.Name, 0, viewpoint.Ends(row.Outlook!).Safe)
                        && (!testsOutlooks || filter.Admits(viewpoint.Aged(row.Outlook!))))
                    {
                        Offer(position, row, filter.Rank(row));
                    }
                }

                continue;
            }

            if (isSelected?.Invoke(position) == false)
            {
                continue;
            }

            var (time, safe) = place.Hazard is { } hazard
                ? (Math.Max(viewpoint.Instant, place.Time), viewpoint.SafeLife(hazard, viewpoint.Now))
                : (place.Time, place.Safe);
            if (!double.IsNaN(safe) && filter.Admits(place.Name, time, safe)
                && (!testsOutlooks || filter.Admits(viewpoint.Aged(slots[position]!.Row!.Outlook!))))
            {
                var origin = viewpoint.Origin(time);
                Offer(position, null, filter.LikeliestFirst
                    ? filter.Rank(slots[position]!.Row!)
                    : new RankKey(origin + safe, origin + (place.Hazard is null ? place.Rul : safe), place.Name));
            }
        }

        var rows = new AssetRow[best.Count];
        for (var rank = rows.Length - 1; rank >= 0; rank--)
        {
            var (position, row) = best.Dequeue();
            rows[rank] = row ?? slots[position]!.Row!;
        }

        return (rows, matching);

        void Offer(int position, AssetRow? row, RankKey key)
        {
            matching++;
            if (key.Safe < least || key.Safe > greatest || (after is { } last && key.CompareTo(last) <= 0))
            {
                return;
            }

            if (best.Count < most)
            {
                best.Enqueue((position, row), new(key));
            }
            else
            {
                best.EnqueueDequeue((position, row), new(key));
                greatest = best.TryPeek(out _, out var worst) ? worst.Key.Safe : greatest;
            }
        }
    }

    private readonly record struct WorstFirst(RankKey Key) : IComparable<WorstFirst>
    {
        public int CompareTo(WorstFirst other) => other.Key.CompareTo(Key);
    }
}
