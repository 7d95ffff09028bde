using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Histories;

/// <summary>The stored form of times, and of a run of readings.</summary>
internal static class ReadingRecords
{
    public static void WriteTime(this RecordWriter writer, ClockTime time) => writer.WriteDouble(time.Value);

    public static ClockTime ReadTime(this RecordReader reader) => new(reader.ReadDouble());

    public static void WriteReadings(this RecordWriter writer, IReadOnlyList<TimedReading> readings) => writer.WriteList(readings, reading =>
    {
        writer.WriteTime(reading.Time);
        writer.WriteArray(reading.Values.Span);
    });

    public static TimedReading[] ReadReadings(this RecordReader reader) =>
        reader.ReadList(() => new TimedReading(reader.ReadTime(), reader.ReadArray<double>()));
}
