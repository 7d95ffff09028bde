using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Histories;

/// <summary>Work on an asset after which its life goes on: a repair, or the recalibration of a sensor.</summary>
/// <param name="Age">The life's age then.</param>
/// <param name="IsRepair">Whether it may have taken back some wear. Otherwise it may have moved a sensor's level.</param>
internal readonly record struct Service(double Age, bool IsRepair)
{
    public static Service[] ReadAll(RecordReader reader) => reader.ReadList(() => new Service(reader.ReadDouble(), reader.ReadBool()));

    public static void WriteAll(RecordWriter writer, IReadOnlyList<Service> services) => writer.WriteList(services, service =>
    {
        writer.WriteDouble(service.Age);
        writer.WriteBool(service.IsRepair);
    });
}
