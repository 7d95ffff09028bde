using System.Runtime.InteropServices;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Index;

/// <summary>One record of a shard's log: readings of many assets, which were committed together.</summary>
/// <param name="Sequence">Its place in the log.</param>
/// <param name="Columns">The names of the values.</param>
/// <param name="Assets">One for each reading.</param>
/// <param name="Numbers">For each reading, its time and then its values.</param>
/// <param name="Voided">Assets whose readings count no more, in this record and in those before it.</param>
internal sealed record ReadingSegment(long Sequence, string[] Columns, List<string> Assets, List<double> Numbers, List<string> Voided)
{
    public static ReadingSegment Empty(long sequence, string[] columns) => new(sequence, columns, [], [], []);

    public static ReadingSegment Read(RecordReader reader)
    {
        var segment = new ReadingSegment(
            reader.ReadLong(),
            reader.ReadList(reader.ReadString),
            [.. reader.ReadList(reader.ReadString)],
            [.. reader.ReadArray<double>()],
            [.. reader.ReadList(reader.ReadString)]);
        return segment.Sequence >= 0 && segment.Numbers.Count == segment.Assets.Count * (1L + segment.Columns.Length) ? segment : throw RecordReader.Damaged();
    }

    public ReadOnlySpan<double> Row(int row) => CollectionsMarshal.AsSpan(Numbers).Slice(row * (1 + Columns.Length), 1 + Columns.Length);

    public void Write(RecordWriter writer)
    {
        writer.WriteLong(Sequence);
        writer.WriteList(Columns, writer.WriteString);
        writer.WriteList(Assets, writer.WriteString);
        writer.WriteArray<double>(CollectionsMarshal.AsSpan(Numbers));
        writer.WriteList(Voided, writer.WriteString);
    }
}
