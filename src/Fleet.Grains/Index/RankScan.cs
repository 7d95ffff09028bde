using System.Runtime.InteropServices;
using Fleet.Contracts;

namespace Fleet.Grains.Index;

/// <summary>
/// Finds the first rows of a ranking. What orders them lies side by side here, so that of a large shard only the few rows that
/// can be among them are fetched from memory.
/// </summary>
internal sealed class RankScan
{
    // By position. Safe is NaN where there is no life in service.
    private readonly List<(double Time, double Safe, double Rul, string Name, HazardSketch? Hazard)> places = [];

    public void Set(int position, string name, Outlook? outlook)
    {
        while (places.Count <= position)
        {
            places.Add((0, double.NaN, 0, "", null));
        }

        places[position] = outlook is null
            ? (0, double.NaN, 0, "", null)
            : (outlook.Time, outlook.Remaining?.Safe ?? double.PositiveInfinity, outlook.Remaining?.Rul ?? double.PositiveInfinity, name, outlook.Hazard);
    }

    public (AssetRow[] Rows, int Matching) Rank(List<Slot?> slots, RankFilter filter, RankKey? after, int most)
    {
        // A heap of the best so far, with the worst of them on top.
        var best = new PriorityQueue<int, WorstFirst>(Math.Min(most, places.Count));
        var (viewpoint, testsOutlooks) = (filter.Viewpoint, filter.TestsOutlooks);
        var (least, greatest, matching) = (after?.Safe ?? double.NegativeInfinity, double.PositiveInfinity, 0);
        var span = CollectionsMarshal.AsSpan(places);
        for (var position = 0; position < span.Length; position++)
        {
            ref readonly var place = ref span[position];
            var (time, safe) = place.Hazard is { } hazard ? (Math.Max(viewpoint.Instant, place.Time), viewpoint.SafeLife(hazard)) : (place.Time, place.Safe);
            if (double.IsNaN(safe)
                || !filter.Admits(place.Name, time, safe)
                || (testsOutlooks && !filter.Admits(viewpoint.Aged(slots[position]!.Row!.Outlook!))))
            {
                continue;
            }

            matching++;
            var origin = viewpoint.Origin(time);
            var key = filter.LikeliestFirst
                ? filter.Rank(slots[position]!.Row!)
                : new RankKey(origin + safe, origin + (place.Hazard is null ? place.Rul : safe), place.Name);
            if (key.Safe < least || key.Safe > greatest || (after is { } last && key.CompareTo(last) <= 0))
            {
                continue;
            }

            if (best.Count < most)
            {
                best.Enqueue(position, new(key));
            }
            else
            {
                best.EnqueueDequeue(position, new(key));
                greatest = best.TryPeek(out _, out var worst) ? worst.Key.Safe : greatest;
            }
        }

        var rows = new AssetRow[best.Count];
        for (var rank = rows.Length - 1; rank >= 0; rank--)
        {
            rows[rank] = slots[best.Dequeue()]!.Row!;
        }

        return (rows, matching);
    }

    private readonly record struct WorstFirst(RankKey Key) : IComparable<WorstFirst>
    {
        public int CompareTo(WorstFirst other) => other.Key.CompareTo(Key);
    }
}
