using System.IO.Hashing;
using System.Runtime.InteropServices;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Tables;

/// <summary>
/// Keeps apart the rows of one file that share an order's number, such as its operations, since each would otherwise move the one before.
/// It holds hashes, and no text.
/// </summary>
internal sealed class OrderIds
{
    private readonly Dictionary<ulong, int> counts = [];
    private readonly Dictionary<ulong, int> numbers = [];
    private readonly Dictionary<ulong, ulong> firsts = [];

    /// <summary>The second row with an id, at another time or of another kind, gets "#2" after it, and so on. The same row again gets the same.</summary>
    public Entry Distinct(in Entry entry)
    {
        if (entry.Details is not { Id.Length: > 0 } details)
        {
            return entry;
        }

        var kind = entry.Kind == EntryKind.Ignored ? EventKind.Ignored : entry.Event;
        var order = Hash(details.Id, Hash(details.Component, Hash(entry.Label, Hash(entry.Asset, kind == EventKind.Restored ? 1UL : 0))));
        var row = XxHash3.HashToUInt64(MemoryMarshal.AsBytes([entry.Time.Value, (double)kind]), (long)order);
        if (firsts.TryAdd(order, row) || firsts[order] == row)
        {
            return entry;
        }

        if (!numbers.TryGetValue(row, out var number))
        {
            number = numbers[row] = counts[order] = counts.GetValueOrDefault(order, 1) + 1;
        }

        return entry with { Details = details with { Id = FormattableString.Invariant($"{details.Id}#{number}") } };
    }

    private static ulong Hash(string text, ulong seed) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan()), (long)seed);
}
