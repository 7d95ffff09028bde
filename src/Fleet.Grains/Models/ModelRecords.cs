using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Planning;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Models;

/// <summary>A model in the store, in immutable parts of a size that every store takes.</summary>
internal static class ModelRecords
{
    private const int PartBytes = 1 << 20;

    private const int KnownAgesTag = 1;
    private const int RecordsEndTag = 2;
    private const int ComponentsTag = 3;
    private const int ReplaysTag = 4;

    public static byte[][] Split(LiveModel live) =>
    [
        .. RecordWriter.ToBytes(writer =>
        {
            var (lives, ages) = (live.KnownAges.Keys.ToArray(), live.KnownAges.Values.ToArray());
            Array.Sort(lives, ages);
            writer.WriteArray<byte>(live.Model.Save());
            writer.WriteArray<long>(lives);
            writer.WriteOptional(live.Backtest, summary => summary.Write(writer));
            if (Array.Exists(ages, double.IsFinite))
            {
                writer.WriteTag(KnownAgesTag);
                writer.WriteArray<double>(ages);
            }

            if (live.RecordsEnd is { } end)
            {
                writer.WriteTag(RecordsEndTag);
                writer.WriteDouble(end.Value);
            }

            if (live.Components.Count > 0)
            {
                // The first model stands above, and no bytes stand for it here.
                writer.WriteTag(ComponentsTag);
                writer.WriteList(live.Components, component =>
                {
                    writer.WriteString(component.Key);
                    writer.WriteOptional(component.Value, model => writer.WriteArray<byte>(model == live.Model ? [] : model.Save()));
                });
            }

            if (live.Replays.Count > 0)
            {
                writer.WriteTag(ReplaysTag);
                writer.WriteList(live.Replays, replay =>
                {
                    writer.WriteString(replay.Key);
                    replay.Value.Write(writer);
                });
            }
        }).Chunk(PartBytes),
    ];

    /// <summary>Reads the parts, put together again. A restore copies them unread, so their own format says nothing of what they hold.</summary>
    public static LiveModel Read(long id, ReadOnlyMemory<byte> whole) => RecordReader.Parse<LiveModel>(whole, reader =>
    {
        var (model, lives) = (Model.Load(reader.ReadArray<byte>()), reader.ReadArray<long>());
        var backtest = reader.ReadOptional(() => BacktestSummary.Read(reader));
        var ages = reader.ReadTag(KnownAgesTag) ? reader.ReadArray<double>() : null;
        var known = new Dictionary<long, double>(lives.Length);
        foreach (var (index, life) in lives.Index())
        {
            known.TryAdd(life, ages?[index] ?? double.PositiveInfinity);
        }

        Model ReadComponent() => reader.ReadArray<byte>() is [_, ..] saved ? Model.Load(saved) : model;
        return new(id, model, known, backtest)
        {
            RecordsEnd = reader.ReadTag(RecordsEndTag) ? new(reader.ReadDouble()) : null,
            Components = (reader.ReadTag(ComponentsTag) ? reader.ReadList(() => (reader.ReadString(), reader.ReadOptional(ReadComponent))) : []).ToDictionary(),
            Replays = (reader.ReadTag(ReplaysTag) ? reader.ReadList(() => (reader.ReadString(), LibraryReplay.Read(reader))) : []).ToDictionary(),
        };
    });

    public static Task WriteModelAsync(this RecordStore store, FleetKey fleet, StoredModel model, byte[][] parts) =>
        Task.WhenAll(parts.Select((bytes, part) => store.ModelPart(fleet, model.Id, part).WriteAsync(writer => writer.WriteArray<byte>(bytes))));

    public static async Task<LiveModel> ReadModelAsync(this RecordStore store, FleetKey fleet, StoredModel model)
    {
        using var whole = new MemoryStream();
        for (var part = 0; part < model.Parts; part++)
        {
            whole.Write(await store.ModelPart(fleet, model.Id, part).DemandAsync(reader => reader.ReadArray<byte>()));
        }

        try
        {
            return Read(model.Id, whole.GetBuffer().AsMemory(0, (int)whole.Length));
        }
        catch (InvalidDataException error)
        {
            throw StoredFormat.RefusalOf($"Model {model.Version}", error)
                ?? new(Refusal.Damaged, $"Model {model.Version} cannot be opened. {error.Message} Or train the fleet again.");
        }
    }

    public static Task DiscardModelAsync(this RecordStore store, FleetKey fleet, StoredModel model) =>
        Task.WhenAll(Enumerable.Range(0, model.Parts).Select(part => store.ModelPart(fleet, model.Id, part).DiscardAsync()));
}
