using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Index;

/// <summary>A taken place of a page as it is stored. In a roster it has no row.</summary>
internal sealed record StoredSlot(AssetKey Asset, Usage? Usage, AssetRow? Row);

/// <summary>A stored page. Its roster and its rows both hold the assets and their usage, so either can stand in.</summary>
internal static class RowRecords
{
    public static void Write(RecordWriter writer, Slot?[] page, bool withRows) =>
        writer.WriteList(page, place => writer.WriteOptional(place, slot =>
        {
            writer.WriteString(slot.Asset.Name);
            writer.WriteBool(slot.Asset.Imported);
            writer.WriteOptional(slot.Usage, usage => usage.Write(writer));
            writer.WriteOptional(withRows ? slot.Row : null, row => Write(writer, row));
            writer.EndFields();
        }));

    public static StoredSlot?[] Read(RecordReader reader) => reader.ReadList(() => reader.ReadOptional(() =>
    {
        var asset = new AssetKey(reader.ReadString(), reader.ReadBool());
        var usage = reader.ReadOptional(() => Usage.Read(reader));
        return reader.EndFields(new StoredSlot(asset, usage, reader.ReadOptional(() => reader.EndFields(ReadRow(reader, asset)))));
    }));

    private static AssetRow ReadRow(RecordReader reader, AssetKey asset) => new(
        asset,
        reader.ReadLong(),
        reader.ReadLong(),
        reader.ReadList(() => reader.EndFields(ReadLife(reader))),
        reader.ReadOptional(() => reader.EndFields(ReadOutlook(reader))))
    {
        Registration = reader.ReadTag(1) ? reader.ReadRegistration() : null,
        Readings = reader.ReadTag(2) ? reader.ReadSpan() : null,
        HasDetails = reader.ReadTag(3),
    };

    private static EndedLife ReadLife(RecordReader reader) =>
        new(reader.ReadString(), reader.ReadInt(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadBool())
        {
            Readings = reader.ReadTag(1) ? reader.ReadSpan() : null,
            Entry = reader.ReadTag(2) ? reader.ReadFiniteTime().Value : null,
            LastSound = reader.ReadTag(3) ? reader.ReadFiniteTime().Value : null,
            Count = reader.ReadTag(4) ? reader.ReadInt(1, int.MaxValue) : null,
            Assumed = reader.ReadTag(5),
        };

    private static Outlook ReadOutlook(RecordReader reader) => new(
        reader.ReadLong(),
        reader.ReadInt(),
        reader.ReadString(),
        reader.ReadDouble(),
        reader.ReadDouble(),
        reader.ReadEnum<PrognosisStatus>(),
        reader.ReadString(),
        reader.ReadOptional(() => new RulSketch(
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadOptionalDouble(),
            reader.ReadDouble(),
            reader.ReadArray<float>())))
    {
        Hazard = reader.ReadTag(1) ? HazardSketch.Read(reader) : null,
    };

    private static void Write(RecordWriter writer, AssetRow row)
    {
        writer.WriteLong(row.ReadingCount);
        writer.WriteLong(row.LibraryRevision);
        writer.WriteList(row.Lives, life => Write(writer, life));
        writer.WriteOptional(row.Outlook, outlook => Write(writer, outlook));
        if (row.Registration is { } registration)
        {
            writer.WriteTag(1);
            writer.WriteRegistration(registration);
        }

        writer.WriteTagged(2, row.Readings, HistoryRecords.WriteSpan);
        if (row.HasDetails)
        {
            writer.WriteTag(3);
        }

        writer.EndFields();
    }

    private static void Write(RecordWriter writer, EndedLife life)
    {
        writer.WriteString(life.Label);
        writer.WriteInt(life.Number);
        writer.WriteDouble(life.Start);
        writer.WriteDouble(life.End);
        writer.WriteBool(life.Failed);
        writer.WriteTagged(1, life.Readings, HistoryRecords.WriteSpan);
        writer.WriteTagged(2, life.Entry, static (to, time) => to.WriteDouble(time));
        writer.WriteTagged(3, life.LastSound, static (to, time) => to.WriteDouble(time));
        writer.WriteTagged(4, life.Count, static (to, count) => to.WriteInt(count));
        if (life.Assumed)
        {
            writer.WriteTag(5);
        }

        writer.EndFields();
    }

    private static void Write(RecordWriter writer, Outlook outlook)
    {
        writer.WriteLong(outlook.Generation);
        writer.WriteInt(outlook.ModelVersion);
        writer.WriteString(outlook.Label);
        writer.WriteDouble(outlook.Time);
        writer.WriteDouble(outlook.Start);
        writer.WriteEnum(outlook.Status);
        writer.WriteString(outlook.Reason);
        writer.WriteOptional(outlook.Remaining, remaining =>
        {
            writer.WriteDouble(remaining.Rul);
            writer.WriteDouble(remaining.Lower);
            writer.WriteDouble(remaining.Upper);
            writer.WriteDouble(remaining.Safe);
            writer.WriteOptionalDouble(remaining.Horizon);
            writer.WriteDouble(remaining.Failing);
            writer.WriteArray<float>(remaining.Quantiles);
        });
        if (outlook.Hazard is { } hazard)
        {
            writer.WriteTag(1);
            hazard.Write(writer);
        }

        writer.EndFields();
    }
}
