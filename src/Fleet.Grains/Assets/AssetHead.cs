using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Assets;

/// <summary>An immutable record of consecutive readings, and the times that it spans.</summary>
internal readonly record struct Chunk(long Id, ClockTime First, ClockTime Last, int Count, int Bytes);

/// <summary>What carries one life label: its events, its sealed readings in order, and the open tail that follows them.</summary>
internal sealed record Clock(string Label, LifeEvent[] Events, Chunk[] Chunks, TimedReading[] Tail)
{
    public static Clock Empty(string label) => new(label, [], [], []);

    /// <summary>Whether readings follow a time in order, and have no more values than there are columns.</summary>
    public static bool Fits(TimedReading[] readings, ClockTime after, int width)
    {
        foreach (var reading in readings)
        {
            if (!(reading.Time > after && reading.Time.IsFinite) || reading.Values.Length > width)
            {
                return false;
            }

            after = reading.Time;
        }

        return true;
    }

    public bool IsSound(int width)
    {
        var sealedUpTo = ClockTime.BeforeAll;
        foreach (var chunk in Chunks)
        {
            if (!(chunk.First > sealedUpTo && chunk.Last >= chunk.First && chunk.Last.IsFinite && chunk.Count > 0))
            {
                return false;
            }

            sealedUpTo = chunk.Last;
        }

        return Fits(Tail, sealedUpTo, width)
            && Array.TrueForAll(Events, lifeEvent => lifeEvent.Time.IsFinite)
            && Events.Zip(Events.Skip(1)).All(pair => pair.First.Time <= pair.Second.Time);
    }
}

/// <summary>How far a tracker has followed a life under a model.</summary>
internal readonly record struct TrackerPlace(long Model, string Label, ClockTime Start, ClockTime Time)
{
    public bool Follows(long model, LifeSpan life) => Model == model && Label == life.Label && Start == life.Start;
}

/// <summary>A stored tracker, which spares a long life from being replayed.</summary>
internal sealed record Checkpoint(long Id, TrackerPlace Place);

/// <summary>The one record of an asset that changes. It stays small, since every write stores it whole.</summary>
/// <param name="Columns">The names of the values. Names are only added, so an older reading may be shorter.</param>
/// <param name="Clocks">In ordinal order of label.</param>
/// <param name="LibraryRevision">Drawn anew whenever an ended life may have changed.</param>
/// <param name="Checkpoint">Dropped by any change at or before its time.</param>
/// <param name="Garbage">Records that may exist and that nothing needs. A store cannot list keys, so this is how they are found.</param>
internal sealed record AssetHead(string[] Columns, Clock[] Clocks, long LibraryRevision, Checkpoint? Checkpoint, long[] Garbage)
{
    public static AssetHead Empty { get; } = new([], [], 0, null, []);

    public long ReadingCount => Clocks.Sum(clock => clock.Tail.Length + clock.Chunks.Sum(chunk => (long)chunk.Count));

    /// <summary>The records that it needs.</summary>
    public IEnumerable<long> Parts =>
        Clocks.SelectMany(clock => clock.Chunks).Select(chunk => chunk.Id).Concat(Checkpoint is null ? [] : [Checkpoint.Id]);

    private bool IsSound =>
        Columns.Distinct().Count() == Columns.Length
        && Clocks.Zip(Clocks.Skip(1)).All(pair => string.CompareOrdinal(pair.First.Label, pair.Second.Label) < 0)
        && Array.TrueForAll(Clocks, clock => clock.IsSound(Columns.Length));

    public static AssetHead Read(RecordReader reader) => ReadUnchecked(reader) is { IsSound: true } head ? head : throw RecordReader.Damaged();

    /// <summary>For bytes that have never left this process.</summary>
    public static AssetHead ReadUnchecked(RecordReader reader) => new(
        reader.ReadList(reader.ReadString),
        reader.ReadList(() => reader.EndFields(new Clock(
            reader.ReadString(),
            reader.ReadList(() => reader.EndFields(new LifeEvent(reader.ReadTime(), reader.ReadEnum<EventKind>(), reader.ReadBool()))),
            reader.ReadList(() => new Chunk(reader.ReadLong(), reader.ReadTime(), reader.ReadTime(), reader.ReadInt(), reader.ReadInt())),
            reader.ReadReadings()))),
        reader.ReadLong(),
        reader.ReadOptional(() => new Checkpoint(
            reader.ReadLong(), new(reader.ReadLong(), reader.ReadString(), reader.ReadTime(), reader.ReadTime()))),
        reader.ReadArray<long>());

    public void Write(RecordWriter writer)
    {
        writer.WriteList(Columns, writer.WriteString);
        writer.WriteList(Clocks, clock => Write(writer, clock));
        writer.WriteLong(LibraryRevision);
        writer.WriteOptional(Checkpoint, checkpoint =>
        {
            writer.WriteLong(checkpoint.Id);
            writer.WriteLong(checkpoint.Place.Model);
            writer.WriteString(checkpoint.Place.Label);
            writer.WriteTime(checkpoint.Place.Start);
            writer.WriteTime(checkpoint.Place.Time);
        });
        writer.WriteArray<long>(Garbage);
    }

    private static void Write(RecordWriter writer, Clock clock)
    {
        writer.WriteString(clock.Label);
        writer.WriteList(clock.Events, lifeEvent =>
        {
            writer.WriteTime(lifeEvent.Time);
            writer.WriteEnum(lifeEvent.Kind);
            writer.WriteBool(lifeEvent.Assumed);
            writer.EndFields();
        });
        writer.WriteList(clock.Chunks, chunk =>
        {
            writer.WriteLong(chunk.Id);
            writer.WriteTime(chunk.First);
            writer.WriteTime(chunk.Last);
            writer.WriteInt(chunk.Count);
            writer.WriteInt(chunk.Bytes);
        });
        writer.WriteReadings(clock.Tail);
        writer.EndFields();
    }
}
