using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Records;

namespace Fleet.Contracts;

/// <summary>The stored form of what both an asset's head and its row in the index hold.</summary>
internal static class HistoryRecords
{
    public static void WriteRegistration(this RecordWriter writer, Registration registration)
    {
        writer.WriteMap(registration.Attributes);
        writer.WriteTagged(1, registration.ObservedFrom, ReadingRecords.WriteTime);
        writer.EndFields();
    }

    public static Registration ReadRegistration(this RecordReader reader) =>
        reader.EndFields(new Registration(reader.ReadMap(), reader.ReadTag(1) ? reader.ReadFiniteTime() : null));

    public static void WriteSpan(this RecordWriter writer, ReadingSpan span)
    {
        writer.WriteTime(span.First);
        writer.WriteTime(span.Last);
        writer.WriteLong(span.Count);
    }

    public static ReadingSpan ReadSpan(this RecordReader reader) =>
        new ReadingSpan(reader.ReadFiniteTime(), reader.ReadFiniteTime(), reader.ReadLong()) is { Count: > 0 } span && span.First <= span.Last
            ? span
            : throw RecordReader.Damaged();

    public static ClockTime ReadFiniteTime(this RecordReader reader) => reader.ReadTime() is { IsFinite: true } time ? time : throw RecordReader.Damaged();

    /// <summary>A tag with no value, which is written only where the flag is up.</summary>
    public static void WriteFlag(this RecordWriter writer, int tag, bool isUp)
    {
        if (isUp)
        {
            writer.WriteTag(tag);
        }
    }

    /// <summary>A tagged text, which is empty by default.</summary>
    public static string ReadTagged(this RecordReader reader, int tag) => reader.ReadTag(tag) ? reader.ReadString() : "";

    /// <inheritdoc cref="ReadTagged"/>
    public static void WriteTagged(this RecordWriter writer, int tag, string? text)
    {
        if (!string.IsNullOrEmpty(text))
        {
            writer.WriteTag(tag);
            writer.WriteString(text);
        }
    }

    /// <summary>A tagged field whose default is null.</summary>
    public static void WriteTagged<T>(this RecordWriter writer, int tag, T? value, Action<RecordWriter, T> write)
        where T : struct
    {
        if (value is { } given)
        {
            writer.WriteTag(tag);
            write(writer, given);
        }
    }
}
