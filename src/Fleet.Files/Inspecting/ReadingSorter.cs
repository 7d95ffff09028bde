using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Fleet.Files.Inspecting;

/// <summary>A reading with numbers in place of its names.</summary>
internal readonly record struct NumberedReading(int Clock, double Time, int File, long Line, double[] Values);

/// <summary>
/// Sorts readings by clock and time, and keeps those of one time in their order. What passes the given memory goes to
/// temporary files in sorted runs, which are then merged.
/// </summary>
internal sealed class ReadingSorter(int width, int bytesInMemory = 32 << 20) : IDisposable
{
    private static readonly int HeadSize = Unsafe.SizeOf<Head>();

    private readonly List<Stream> runs = [];
    private readonly List<Key> keys = [];
    private readonly byte[] records = GC.AllocateUninitializedArray<byte>(bytesInMemory + HeadSize + (width * sizeof(double)));
    private int used;

    /// <summary>Only the stretch from the first value to the last is stored, as a row for a tag has just one.</summary>
    public void Add(in NumberedReading reading)
    {
        var first = Math.Max(0, reading.Values.AsSpan().IndexOfAnyExcept(double.NaN));
        var values = reading.Values.AsSpan(first..(reading.Values.AsSpan().LastIndexOfAnyExcept(double.NaN) + 1));
        var head = new Head(reading.Time, reading.Line, reading.Clock, reading.File, first, values.Length);
        MemoryMarshal.Write(records.AsSpan(used), head);
        MemoryMarshal.AsBytes(values).CopyTo(records.AsSpan(used + HeadSize));
        keys.Add(new(reading.Time, reading.Clock, used));
        used += head.Size;
        if (used >= bytesInMemory)
        {
            Spill(ScratchFile.Create());
        }
    }

    /// <summary>Gives every reading that was added. It can be enumerated once.</summary>
    public IEnumerable<NumberedReading> InOrder()
    {
        Spill(new MemoryStream(used));
        var queue = new PriorityQueue<NumberedReading, Key>();
        for (var run = 0; run < runs.Count; run++)
        {
            Advance(run);
        }

        while (queue.TryDequeue(out var reading, out var key))
        {
            Advance(key.Order);
            yield return reading;
        }

        void Advance(int run)
        {
            if (ReadNext(runs[run]) is { } next)
            {
                queue.Enqueue(next, new(next.Time, next.Clock, run));
            }
        }
    }

    public void Clear()
    {
        Dispose();
        runs.Clear();
        keys.Clear();
        used = 0;
    }

    public void Dispose() => runs.ForEach(run => run.Dispose());

    private NumberedReading? ReadNext(Stream run)
    {
        Span<byte> bytes = stackalloc byte[HeadSize];
        if (run.ReadAtLeast(bytes, HeadSize, throwOnEndOfStream: false) == 0)
        {
            return null;
        }

        var head = MemoryMarshal.Read<Head>(bytes);
        var values = new double[width];
        values.AsSpan().Fill(double.NaN);
        run.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan(head.First, head.Count)));
        return new(head.Clock, head.Time, head.File, head.Line, values);
    }

    private void Spill(Stream run)
    {
        runs.Add(run);
        keys.Sort();
        foreach (var key in keys)
        {
            run.Write(records, key.Order, MemoryMarshal.Read<Head>(records.AsSpan(key.Order)).Size);
        }

        run.Position = 0;
        keys.Clear();
        used = 0;
    }

    private readonly record struct Head(double Time, long Line, int Clock, int File, int First, int Count)
    {
        public int Size => HeadSize + (Count * sizeof(double));
    }

    /// <summary>The order is a record's offset within a run, and the run's number in a merge.</summary>
    private readonly record struct Key(double Time, int Clock, int Order) : IComparable<Key>
    {
        public int CompareTo(Key other) =>
            Clock != other.Clock ? Clock.CompareTo(other.Clock)
            : Time != other.Time ? Time.CompareTo(other.Time)
            : Order.CompareTo(other.Order);
    }
}
