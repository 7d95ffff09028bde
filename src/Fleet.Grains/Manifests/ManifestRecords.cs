using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Manifests;

/// <summary>The stored form of a fleet's record. Backups hold its manifest in the same form.</summary>
internal static class ManifestRecords
{
    // Far above what is ever written. They bound the work that a count in a damaged record can cause.
    private const int MostShards = 256;
    private const int MostModelParts = 2048;
    private const int MostModels = 100;

    public static FleetRecord Read(RecordReader reader) => new(
        reader.ReadOptional(() => ReadManifest(reader)),
        reader.ReadList(() =>
            new Tombstone(ReadKey(reader), reader.ReadInt(1, MostShards), reader.ReadList(() => ReadStored(reader)))));

    public static void Write(RecordWriter writer, FleetRecord record)
    {
        writer.WriteOptional(record.Manifest, manifest => Write(writer, manifest));
        writer.WriteList(record.Tombstones, tombstone =>
        {
            Write(writer, tombstone.Fleet);
            writer.WriteInt(tombstone.ShardCount);
            writer.WriteList(tombstone.Models, model => Write(writer, model));
        });
    }

    public static FleetManifest ReadManifest(RecordReader reader)
    {
        var manifest = ReadFields(reader);
        var ending = reader.ReadTag(3) ? new(reader.ReadLong(), reader.ReadBool(), reader.ReadEnum<Direction>()) : HistoryEnding.Initial;
        return reader.EndFields(manifest with
        {
            Stamp = manifest.Stamp with
            {
                RunsOn = manifest.Live is { RunsOn: true },
                Ending = ending.With(manifest.Settings.Definition),
                Downsampling = DownsamplingRule.Of(manifest.Settings.Definition),
            },
            FreshSince = reader.ReadTag(4) ? reader.ReadLong() : 0,
            LiveChanges = reader.ReadTag(5) ? reader.ReadList(() => new LiveChange(reader.ReadInstant(), reader.ReadInt(), Adjustment.Read(reader))) : [],
        });
    }

    private static FleetManifest ReadFields(RecordReader reader) =>
        new(ReadStamp(reader), reader.ReadInstant(), new(DefinitionRules.ReadUnderstood(reader), reader.ReadMap()))
        {
            Revision = reader.ReadLong(),
            Models = reader.ReadList(() => reader.EndFields(ReadEntry(reader))) is { Length: <= MostModels } models
                ? models
                : throw RecordReader.Damaged(),
            LastVersion = reader.ReadInt(),
            Pinned = reader.ReadBool(),
            Requested = reader.ReadLong(),
            Answered = new(reader.ReadLong(), reader.ReadInt(), reader.ReadString()),
            LastAttempt = reader.ReadOptional(() => reader.EndFields(ReadAttempt(reader))),
            Calibration = LiveCalibration.Read(reader),
            ScoredLives = reader.ReadArray<long>(),
            Garbage = reader.ReadList(() => ReadStored(reader)),
            RestoredFrom = reader.ReadString(),
            EarlierCount = reader.ReadTag(1) ? WarningSummary.Read(reader) : null,
            KeepsOut = reader.Format == 1 || reader.ReadTag(2),
        };

    public static void Write(RecordWriter writer, FleetManifest manifest)
    {
        Write(writer, manifest.Stamp);
        writer.WriteInstant(manifest.Created);
        writer.WriteDefinition(manifest.Settings.Definition);
        writer.WriteMap(manifest.Settings.FileLayout);
        writer.WriteLong(manifest.Revision);
        writer.WriteList(manifest.Models, model => Write(writer, model));
        writer.WriteInt(manifest.LastVersion);
        writer.WriteBool(manifest.Pinned);
        writer.WriteLong(manifest.Requested);
        writer.WriteLong(manifest.Answered.Ticket);
        writer.WriteInt(manifest.Answered.Version);
        writer.WriteString(manifest.Answered.Error);
        writer.WriteOptional(manifest.LastAttempt, attempt =>
        {
            writer.WriteInstant(attempt.Ended);
            writer.WriteDefinition(attempt.Definition);
            writer.WriteLong((long)attempt.LibraryDigest);
            writer.WriteLong(attempt.Lives);
            writer.WriteString(attempt.Error);
            WriteIf(writer, 1, attempt.Attributes != 0, () => writer.WriteLong(attempt.Attributes));
            WriteIf(writer, 2, attempt.TimeAtRisk is not null, () => writer.WriteOptionalDouble(attempt.TimeAtRisk));
            writer.EndFields();
        });
        manifest.Calibration.Write(writer);
        writer.WriteArray<long>(manifest.ScoredLives);
        writer.WriteList(manifest.Garbage, model => Write(writer, model));
        writer.WriteString(manifest.RestoredFrom);
        Write(writer, 1, manifest.EarlierCount);
        writer.WriteFlag(2, manifest.KeepsOut);
        WriteIf(writer, 3, manifest.Ending.Since > 0, () =>
        {
            writer.WriteLong(manifest.Ending.Since);
            writer.WriteBool(manifest.Ending.HasEvents);
            writer.WriteEnum(manifest.Ending.Direction);
        });
        WriteIf(writer, 4, manifest.FreshSince > 0, () => writer.WriteLong(manifest.FreshSince));
        WriteIf(writer, 5, manifest.LiveChanges.Length > 0, () => writer.WriteList(manifest.LiveChanges, change =>
        {
            writer.WriteInstant(change.Time);
            writer.WriteInt(change.Version);
            change.Adaptation.Write(writer);
        }));
        writer.EndFields();
    }

    private static TrainingAttempt ReadAttempt(RecordReader reader) =>
        new(reader.ReadInstant(), DefinitionRules.ReadUnderstood(reader), (ulong)reader.ReadLong(), reader.ReadLong(), reader.ReadString())
        {
            Attributes = reader.ReadTag(1) ? reader.ReadLong() : 0,
            TimeAtRisk = reader.ReadTag(2) ? reader.ReadOptionalDouble() : null,
        };

    private static StoredModel ReadStored(RecordReader reader) =>
        new(reader.ReadInt(), reader.ReadLong(), reader.ReadInt(1, MostModelParts));

    private static FleetKey ReadKey(RecordReader reader) => new(reader.ReadString(), reader.ReadString());

    private static ModelScore? ReadScore(RecordReader reader) =>
        reader.ReadOptional(() => new ModelScore(reader.ReadInt(), reader.ReadDouble(), reader.ReadDouble()));

    private static FleetStamp ReadStamp(RecordReader reader) => new(
        ReadKey(reader),
        reader.ReadInt(1, MostShards),
        reader.ReadLong(),
        reader.ReadEnum<TimeAxis>(),
        reader.ReadOptional(() => ReadStored(reader)),
        Adjustment.Read(reader));

    private static ModelEntry ReadEntry(RecordReader reader) => new(
        ReadStored(reader),
        reader.ReadInstant(),
        DefinitionRules.ReadUnderstood(reader),
        reader.ReadInt(),
        reader.ReadInt(),
        reader.ReadList(reader.ReadString),
        ReadScore(reader),
        reader.ReadBool(),
        ReadScore(reader),
        reader.ReadString())
    {
        RunningLives = reader.ReadTag(1) ? reader.ReadInt() : 0,
        Caveat = reader.ReadTag(2) ? new(reader.ReadString(), reader.ReadBool(), reader.ReadBool(), reader.ReadOptionalDouble()) : null,
        BacktestCount = reader.ReadTag(3) ? WarningSummary.Read(reader) : null,
        LiveCount = reader.ReadTag(4) ? WarningSummary.Read(reader) : null,
        FollowsWear = reader.ReadTag(5) && reader.ReadBool(),
        Components = reader.ReadTag(6) ? reader.ReadList(reader.ReadString) : null,
        AfterFailure = reader.ReadTag(7) ? reader.ReadEnum<AfterFailure>() : AfterFailure.FromData,
        HasMeters = reader.ReadTag(8),
        BoundComponents = reader.ReadTag(9) ? reader.ReadList(reader.ReadString) : null,
    };

    private static void WriteIf(RecordWriter writer, int tag, bool isSet, Action write)
    {
        if (isSet)
        {
            writer.WriteTag(tag);
            write();
        }
    }

    private static void Write(RecordWriter writer, int tag, WarningSummary? count) => WriteIf(writer, tag, count is not null, () => count!.Write(writer));

    private static void Write(RecordWriter writer, StoredModel model)
    {
        writer.WriteInt(model.Version);
        writer.WriteLong(model.Id);
        writer.WriteInt(model.Parts);
    }

    private static void Write(RecordWriter writer, ModelScore? optional) => writer.WriteOptional(optional, score =>
    {
        writer.WriteInt(score.Lives);
        writer.WriteDouble(score.Rmse);
        writer.WriteDouble(score.Coverage);
    });

    private static void Write(RecordWriter writer, FleetKey fleet)
    {
        writer.WriteString(fleet.Name);
        writer.WriteString(fleet.Incarnation);
    }

    private static void Write(RecordWriter writer, FleetStamp stamp)
    {
        Write(writer, stamp.Fleet);
        writer.WriteInt(stamp.ShardCount);
        writer.WriteLong(stamp.Generation);
        writer.WriteEnum(stamp.TimeAxis);
        writer.WriteOptional(stamp.Model, model => Write(writer, model));
        stamp.Adaptation.Write(writer);
    }

    private static void Write(RecordWriter writer, ModelEntry model)
    {
        Write(writer, model.Stored);
        writer.WriteInstant(model.Created);
        writer.WriteDefinition(model.Definition);
        writer.WriteInt(model.FailedLives);
        writer.WriteInt(model.RemovedLives);
        writer.WriteList(model.Notes, writer.WriteString);
        Write(writer, model.Backtest);
        writer.WriteBool(model.WasLive);
        Write(writer, model.LiveScore);
        writer.WriteString(model.DriftWarning);
        WriteIf(writer, 1, model.RunningLives > 0, () => writer.WriteInt(model.RunningLives));
        WriteIf(writer, 2, model.Caveat is not null, () =>
        {
            writer.WriteString(model.Caveat!.Text);
            writer.WriteBool(model.Caveat.IsExtrapolated);
            writer.WriteBool(model.Caveat.IsBound);
            writer.WriteOptionalDouble(model.Caveat.UsualWindow);
        });
        Write(writer, 3, model.BacktestCount);
        Write(writer, 4, model.LiveCount);
        WriteIf(writer, 5, model.FollowsWear, () => writer.WriteBool(true));
        WriteIf(writer, 6, model.Components is not null, () => writer.WriteList(model.Components!, writer.WriteString));
        WriteIf(writer, 7, model.RunsOn, () => writer.WriteEnum(model.AfterFailure));
        writer.WriteFlag(8, model.HasMeters);
        WriteIf(writer, 9, model.BoundComponents is not null, () => writer.WriteList(model.BoundComponents!, writer.WriteString));
        writer.EndFields();
    }
}
