using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Histories;

/// <summary>The stored form of a run of readings.</summary>
internal static class ReadingRecords
{
    public static void WriteReadings(this RecordWriter writer, IReadOnlyList<Reading> readings) => writer.WriteList(readings, reading =>
    {
        writer.WriteDouble(reading.Time);
        writer.WriteArray(reading.Values.Span);
    });

    public static Reading[] ReadReadings(this RecordReader reader) =>
        reader.ReadList(() => new Reading(reader.ReadDouble(), reader.ReadArray<double>()));
}
