using System.Collections;
using System.Runtime.InteropServices;
using Fleet.Contracts;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Index;

/// <summary>The record that decides which activation of a shard may go on: a mark for each position, and the range of its log.</summary>
internal sealed record ShardMarks(BitArray Bits, LogRange Log)
{
    public static ShardMarks Read(RecordReader reader) => new(new(reader.ReadArray<byte>()), reader.ReadTag(1) ? LogRange.Read(reader) : default);

    public void Write(RecordWriter writer)
    {
        writer.WriteArray<byte>(CollectionsMarshal.AsBytes(Bits));
        writer.WriteTagged(1, Log == default ? null : (LogRange?)Log, LogRange.Write);
    }
}
