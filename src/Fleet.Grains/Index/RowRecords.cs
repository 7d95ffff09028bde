using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Index;

/// <summary>A taken place of a page as it is stored. In a roster it has no row.</summary>
internal sealed record StoredSlot(AssetKey Asset, Usage? Usage, AssetRow? Row, DatedCounter? FormerCounter);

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
            if (slot.FormerCounter is { } former)
            {
                writer.WriteTag(1);
                new Usage(null, former).Write(writer);
            }

            writer.EndFields();
        }));

    public static StoredSlot?[] Read(RecordReader reader) => reader.ReadList(() => reader.ReadOptional(() =>
    {
        var asset = new AssetKey(reader.ReadString(), reader.ReadBool());
        var usage = reader.ReadOptional(() => Usage.Read(reader));
        var row = reader.ReadOptional(() => reader.EndFields(ReadRow(reader, asset)));
        return reader.EndFields(new StoredSlot(asset, usage, row, reader.ReadTag(1) ? Usage.Read(reader).Counter : null));
    }));

    private static AssetRow ReadRow(RecordReader reader, AssetKey asset, bool isComponent = false) => new(
        asset,
        reader.ReadLong(),
        reader.ReadLong(),
        reader.ReadList(() => reader.EndFields(ReadLife(reader))),
        reader.ReadOptional(() => reader.EndFields(ReadOutlook(reader))))
    {
        Registration = reader.ReadTag(1) ? reader.ReadRegistration() : null,
        Readings = reader.ReadTag(2) ? reader.ReadSpan() : null,
        HasDetails = reader.ReadTag(3),
        OtherLives = reader.ReadTag(4)
            ? (reader.ReadList(() => reader.EndFields(ReadLife(reader))), reader.ReadBool() ? reader.EndFields(ReadLife(reader)) : null)
            : null,
        Components = !isComponent && reader.ReadTag(5) ? reader.ReadList(() => reader.EndFields(ReadRow(reader, asset, isComponent: true))) : null,
        Component = !isComponent ? null : reader.ReadTag(6) ? reader.ReadString() : throw RecordReader.Damaged(),
        Inherits = reader.ReadTag(7),
        IdleSince = reader.ReadTag(8) ? reader.ReadLong() : null,
        History = reader.ReadTag(9) ? HistoryState.Read(reader) : null,
    };

    private static EndedLife ReadLife(RecordReader reader) =>
        new(reader.ReadString(), reader.ReadInt(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadBool())
        {
            Readings = reader.ReadTag(1) ? reader.ReadSpan() : null,
            Entry = reader.ReadTag(2) ? reader.ReadFiniteTime().Value : null,
            LastSound = reader.ReadTag(3) ? reader.ReadFiniteTime().Value : null,
            Count = reader.ReadTag(4) ? reader.ReadInt(1, int.MaxValue) : null,
            Assumed = reader.ReadTag(5),
            Began = reader.ReadTag(6) ? reader.ReadEnum<LifeStart>() : LifeStart.Installation,
            IsTentative = reader.ReadTag(7),
            Cause = reader.ReadTag(8) ? reader.ReadString() : null,
            Dates = reader.ReadTag(9) ? (reader.ReadFiniteTime().Value, reader.ReadFiniteTime().Value, reader.ReadFiniteTime().Value) : null,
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
        Meter = reader.ReadTag(2) ? Usage.Read(reader) is { Rate: not null, Counter: not null } meter ? meter : throw RecordReader.Damaged() : null,
        Cause = reader.ReadTag(3) ? (reader.ReadString(), reader.ReadDouble()) : null,
        Assumes = reader.ReadTag(4) ? reader.ReadString() : null,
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
        writer.WriteFlag(3, row.HasDetails);
        if (row.OtherLives is var (tentative, open))
        {
            writer.WriteTag(4);
            writer.WriteList(tentative, life => Write(writer, life));
            writer.WriteBool(open is not null);
            if (open is { } life)
            {
                Write(writer, life);
            }
        }

        if (row.Components is { } components)
        {
            writer.WriteTag(5);
            writer.WriteList(components, component => Write(writer, component));
        }

        writer.WriteTagged(6, row.Component);
        writer.WriteFlag(7, row.Inherits);
        writer.WriteTagged(8, row.IdleSince, static (to, generation) => to.WriteLong(generation));
        if (row.History is { } history)
        {
            writer.WriteTag(9);
            history.Write(writer);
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
        writer.WriteFlag(5, life.Assumed);
        writer.WriteTagged(6, life.Began == LifeStart.Installation ? null : (LifeStart?)life.Began, static (to, began) => to.WriteEnum(began));
        writer.WriteFlag(7, life.IsTentative);
        writer.WriteTagged(8, life.Cause);
        writer.WriteTagged(9, life.Dates, static (to, dates) => Array.ForEach([dates.Start, dates.End, dates.Rate], to.WriteDouble));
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

        if (outlook.Meter is { } meter)
        {
            writer.WriteTag(2);
            meter.Write(writer);
        }

        writer.WriteTagged(3, outlook.Cause, static (to, cause) =>
        {
            to.WriteString(cause.Name);
            to.WriteDouble(cause.Chance);
        });
        writer.WriteTagged(4, outlook.Assumes);
        writer.EndFields();
    }
}
