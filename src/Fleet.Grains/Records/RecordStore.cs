using System.Security.Cryptography;
using System.Text;
using Fleet.Contracts;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Providers;
using Orleans.Storage;

namespace Fleet.Grains.Records;

/// <summary>Every record that Fleet stores, by its key. Keys are short ASCII whatever users call things, so any store takes them.</summary>
internal sealed class RecordStore([FromKeyedServices(ProviderConstants.DEFAULT_STORAGE_PROVIDER_NAME)] IGrainStorage storage)
{
    /// <summary>For the readings that are read from it.</summary>
    public HeapBudget Budget { get; init; } = HeapBudget.OfProcess;

    /// <summary>Names an immutable record. No two writers ever draw the same, so none overwrites another's.</summary>
    public static long NewId() => Random.Shared.NextInt64();

    public (StoredRecord First, StoredRecord Spare) Catalog() => (Record("catalog", $"all"), Record("catalog", $"all.spare"));

    public (StoredRecord First, StoredRecord Spare) Manifest(string fleet) =>
        (Record("fleet", $"{fleet}"), Record("fleet", $"{fleet}.spare"));

    public StoredRecord Keys() => Record("keys", $"all");

    public StoredRecord Audit(string page) => Record("audit", $"{page}");

    public StoredRecord ModelPart(FleetKey fleet, long model, int part) => Record("model", $"{fleet.Incarnation}.{model:x}.{part}");

    public StoredRecord Marks(FleetKey fleet, int shard) => Record("marks", $"{fleet.Incarnation}.{shard}");

    public StoredRecord Roster(FleetKey fleet, int shard, int page) => Record("roster", $"{fleet.Incarnation}.{shard}.{page}");

    public StoredRecord Rows(FleetKey fleet, int shard, int page) => Record("rows", $"{fleet.Incarnation}.{shard}.{page}");

    public StoredRecord ReadingLog(FleetKey fleet, int shard, int slot) => Record("log", $"{fleet.Incarnation}.{shard}.{slot}");

    public StoredRecord Head(FleetKey fleet, AssetKey asset) => Record("asset", $"{fleet.Incarnation}.{Digest(asset)}");

    public StoredRecord Chunk(FleetKey fleet, AssetKey asset, long chunk) => Record("chunk", $"{fleet.Incarnation}.{Digest(asset)}.{chunk:x}");

    public (StoredRecord First, StoredRecord Spare) AlertHead(FleetKey fleet) =>
        (Record("alerts", $"{fleet.Incarnation}"), Record("alerts", $"{fleet.Incarnation}.spare"));

    public StoredRecord AlertPage(FleetKey fleet, long snapshot, int page) =>
        Record("alert-page", $"{fleet.Incarnation}.{snapshot:x}.{page}");

    public StoredRecord AlertLog(FleetKey fleet, int slot) => Record("alert-log", $"{fleet.Incarnation}.{slot}");

    public (StoredRecord First, StoredRecord Spare) Webhook(FleetKey fleet, string id) =>
        (Record("webhook", $"{fleet.Incarnation}.{id}"), Record("webhook", $"{fleet.Incarnation}.{id}.spare"));

    private static string Digest(AssetKey asset) =>
        (asset.Imported ? "h" : "a") + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(asset.Name)), 0, 16);

    private StoredRecord Record(string kind, FormattableString key) => new(storage, kind, FormattableString.Invariant(key));
}
