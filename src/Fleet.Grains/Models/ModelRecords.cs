using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Models;

/// <summary>A model in the store, in immutable parts of a size that every store takes.</summary>
internal static class ModelRecords
{
    private const int PartBytes = 1 << 20;

    public static byte[][] Split(Model model, IEnumerable<long> knownLives, BacktestSummary? backtest) =>
    [
        .. RecordWriter.ToBytes(writer =>
        {
            writer.WriteArray<byte>(model.Save());
            writer.WriteArray<long>([.. knownLives.Order()]);
            writer.WriteOptional(backtest, summary => summary.Write(writer));
        }).Chunk(PartBytes),
    ];

    /// <summary>Reads the parts, put together again. A restore copies them unread, so their own format says nothing of what they hold.</summary>
    public static LiveModel Read(long id, ReadOnlyMemory<byte> whole) => RecordReader.Parse<LiveModel>(whole, reader =>
        new(id, Model.Load(reader.ReadArray<byte>()), reader.ReadArray<long>().ToHashSet(), reader.ReadOptional(() => BacktestSummary.Read(reader))));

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
