using System.IO.Hashing;
using Fleet.Contracts;
using Fleet.Grains.Access;
using Fleet.Grains.Alerts;
using Fleet.Grains.Assets;
using Fleet.Grains.Fleets;
using Fleet.Grains.Index;
using Fleet.Grains.Manifests;
using Fleet.Grains.Models;
using Fleet.Grains.Trainings;
using Fleet.Grains.Webhooks;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Fleet.Server.Tests.Records;

/// <summary>Each kind of record is harmed under a right checksum, and then opened and used as its grain would.</summary>
[Collection<Fuzzing>]
public sealed class StoredFuzzTests : IDisposable
{
    /// <summary>Enough to look for each of the 10,000 pages that a record of alerts may name.</summary>
    private const long MostBytes = 32 << 20;

    private static readonly FleetKey Key = new("pumps", "1");
    private static readonly AssetKey Asset = new("pump", false);
    private static readonly StoredModel Stored = new(1, 7, 1);
    private static readonly FleetDefinition Definition = new() { Signals = ["wear"], Method = "similarity" };
    private static readonly Life[] Lives =
        [.. Enumerable.Range(40, 8).Select(end => new Life(new($"{end}"), Readings(end, end), end, true))];
    private static readonly Registration Registered = new(new Dictionary<string, string> { ["site"] = "north" }, new(2));
    private static readonly LifeEvent Inspected = new(new(20), EventKind.Failed) { Entry = new(3), LastSound = new(18), Count = 2 };
    private static readonly Model Trained = Model.Train(Definition, Lives[..6]);

    private readonly MemoryDatabase database = new();

    [Theory]
    [InlineData("asset")]
    [InlineData("chunk")]
    public async Task Harm_is_refused_or_harmless_in_the_records_of_an_asset(string kind)
    {
        await WriteAsync(Readings(130, 200), Inspected, new(new(25), EventKind.Installed));
        await WriteAsync(Readings(134, 200), new LifeEvent(new(134), EventKind.Removed, Assumed: true));
        var details = new EventDetails { Id = "1", Component = "seal", Cause = "wear", Note = "loud", Recorder = "night shift", Until = new(2e5) };
        LabelledEvent[] orders = [new(AssetHistory.Calendar, new(new(1e5), EventKind.Failed) { Details = details }), new("", new(new(30), EventKind.Removed))];
        var ordered = new AssetWrite(Asset, ["wear"], [], orders, Replace: false) { MeterReadings = [new(0, 0), new(3e5, 120)], RetractedEvents = orders[1..] };
        async Task OrderAsync(AssetWrite write) => await new AssetEdit(await AssetRecords.OpenAsync(database.Store, Key, Asset), write, new(1000)).ApplyAsync();
        await OrderAsync(ordered);
        Run(kind, async () =>
        {
            var records = await AssetRecords.OpenAsync(database.Store, Key, Asset);
            var (_, lives) = await records.OutlineAsync(TimeAxis.Usage);
            await records.ReadLivesAsync(Definition, [.. lives.Select(life => new LifeId(Asset.Name, life.Label, life.Number, false))]);
            await records.ListReadingsAsync(null, 1000);
            await new AssetExport(records).ReadAsync(null);
            await WriteAsync([new(5.5, new[] { 0.1 }), new(140, new[] { 0.9 })]);
            await OrderAsync(ordered with { MeterReadings = [new(4e5, 140)], KeepsRetracted = true });
            await (await AssetRecords.OpenAsync(database.Store, Key, Asset)).DeleteAsync();
        });
    }

    [Theory]
    [InlineData("roster")]
    [InlineData("rows")]
    [InlineData("marks")]
    [InlineData("log")]
    public async Task Harm_is_refused_or_harmless_in_the_records_of_the_index(string kind)
    {
        var log = new DamageLog();
        var table = new ShardTable();
        using var records = new ShardRecords(database.Store, Key, 0, table, new(), TimeProvider.System);
        await records.LoadAsync(log);
        var sketch = RulSketch.Of(Trained.NewTracker().Predict().Remaining!);
        foreach (var slot in new[] { table.FindOrAdd(Asset), table.FindOrAdd(new("other", false)) })
        {
            slot.Usage = new(2, new("", 5, 1e9));
            var ended = EndedLife.Of(new("", 1, new(0), [], Inspected), new(new(1), new(4), 4));
            var row = new AssetRow(slot.Asset, 9, 3, [ended], new(1, 1, "", 25, 20, PrognosisStatus.Ok, "", sketch));
            table.Set(slot, row with { Registration = Registered, Readings = new(new(21), new(25), 5), HasDetails = true });
            slot.Room = new(25, 1);
            records.Log.TryAppend(slot, new(slot.Asset, ["wear"], [new("", new(26, new[] { 0.5 }))], [], Replace: false));
        }

        await records.CommitLogAsync(table.Slots);
        await records.SaveAsync(_ => false);
        Run(kind, async () =>
        {
            var loaded = new ShardTable();
            using var reopened = new ShardRecords(database.Store, Key, 0, loaded, new(), TimeProvider.System);
            await reopened.LoadAsync(log);
            var rows = loaded.Rank(new(Viewpoint.Of(Definition, 2e9), [], "", null, 10, 0), null, 10).Rows;
            _ = (loaded.ListLives(null, 10), rows.Select(row => row.Outlook!.Remaining?.Points.ToList()).ToList());
            AssetRow.RecordsOf(loaded.ReadRows());
            _ = loaded.Slots.SelectMany(reopened.Log.WritesOf).ToList();
            await reopened.SaveAsync(_ => true);
            log.ThrowIfTold();
        });
    }

    [Fact]
    public async Task Harm_is_refused_or_harmless_in_the_records_of_a_model()
    {
        var backtest = Backtest.Summarize(Trained, [.. Lives[..6]], new TrainingJob(_ => { }, Token));
        var known = new Dictionary<long, double> { [1] = 30, [2] = double.PositiveInfinity };
        await database.Store.WriteModelAsync(Key, Stored, ModelRecords.Split(new(1, Trained, known, backtest) { RecordsEnd = new(1e9) }));
        Run("model", () => database.Store.ReadModelAsync(Key, Stored));
    }

    [Fact]
    public async Task Harm_is_refused_or_harmless_in_the_records_of_a_fleet()
    {
        var now = DateTimeOffset.UnixEpoch.AddYears(50);
        var manifest = new FleetManifest(new(Key, 16, 2, TimeAxis.Usage, Stored, Adjustment.None), now, new(Definition, []))
        {
            Models = [new(Stored, now, Definition, 6, 0, ["A note."], new(6, 2, 0.9))],
            LastAttempt = new(now, Definition, 5, 6, ""),
        }.With(LiveCalibration.Initial.Score(Trained, Lives[6]).Next);
        var record = database.Store.Manifest(Key.Name).First;
        await record.WriteAsync(writer => ManifestRecords.Write(writer, new FleetRecord(manifest, [Tombstone.Of(manifest)])));
        Run("fleet", async () =>
        {
            var read = (await record.ReadAsync(ManifestRecords.Read))!;
            if (read.Manifest is { } fleet)
            {
                _ = (Gateway.Api.ResourceMessages.ToMessage(fleet.View, []), Viewpoint.Of(fleet.View.LiveDefinition, 0));
                new RetrainPolicy(new()).IsDue(fleet, new(1, 1, 7, 0, 9), now);

                // The scoring passes over a life on which it fails.
                Record.Exception(() => fleet.Calibration.Score(Trained, Lives[7]));
            }

            await Task.WhenAll(read.SucceededBy(null).Tombstones.SelectMany(tombstone => tombstone.Models)
                .Select(model => database.Store.DiscardModelAsync(Key, model)));
        });
    }

    [Fact]
    public async Task Harm_is_refused_or_harmless_in_the_records_of_the_catalog()
    {
        var record = database.Store.Catalog().First;
        await record.WriteAsync(writer => writer.WriteList(["pumps", "valves"], (string name) => writer.WriteString(name)));
        Run("catalog", () => record.ReadAsync(CatalogGrain.Read));
    }

    [Fact]
    public async Task Harm_is_refused_or_harmless_in_the_records_of_the_keys_and_the_audit_log()
    {
        var (keys, audit) = (new KeysGrain(database.Store, TimeProvider.System), new AuditPages(database.Store, 2, 3));
        var now = DateTimeOffset.UnixEpoch.AddYears(50);
        var entry = new AuditedCall(0, now, "key", "::1", "DeleteFleet", "fleets/pumps", "", "OK") { UserName = "planner" };
        await keys.AddAsync(new("id", new byte[32], "label", KeyRole.Admin, ["pumps"], now, now, null), onlyAsFirst: true);
        for (var count = 0; count < 4; count++)
        {
            await audit.AddAsync(entry);
        }

        Run("keys", keys.ListAsync);
        Run("audit", async () =>
        {
            var listed = await audit.ListAsync(null, 100);
            await audit.AddAsync(entry);
            Refuse(listed.Length < 4);
        });
    }

    [Theory]
    [InlineData("alerts")]
    [InlineData("alert-page")]
    [InlineData("alert-log")]
    public async Task Harm_is_refused_or_harmless_in_the_records_of_the_alerts(string kind)
    {
        var log = new DamageLog();
        var alert = new AlertEntry(
            1, "pump", new("", 0), "soon", RuleKind.SafeLife, "A reason.", DateTimeOffset.UnixEpoch.AddYears(50));
        var records = await AlertRecords.OpenAsync(database.Store, Key, NullLogger.Instance);
        await database.Store.AlertPage(Key, 5, 0).WriteAsync(writer =>
            writer.WriteList([alert], (AlertEntry one) => writer.WriteAlert(one)));
        await records.StoreAsync(new([new("soon", RuleKind.SafeLife, 10)], ["soon"], new(5, 1, 0), [new(4, 1, 0)]));
        await records.CommitAsync(
            [new(ChangeKind.Raised, alert with { Id = 2, Asset = "other", Acknowledged = new(alert.Raised, "key") })]);
        Run(kind, async () =>
        {
            var reopened = await AlertRecords.OpenAsync(database.Store, Key, log);
            reopened.Export(null);
            await reopened.CommitAsync([new(ChangeKind.Raised, alert with { Id = reopened.Log.End + 1, Asset = "third" })]);
            log.ThrowIfTold();
        });
    }

    [Fact]
    public async Task Harm_is_refused_or_harmless_in_the_record_of_a_webhook()
    {
        var (record, now) = (database.Store.Webhook(Key, "crew").First, DateTimeOffset.UnixEpoch.AddYears(50));
        var webhook = new StoredWebhook(new("https://a.example/b", BodyKind.Json, [1], false), now, 3)
        {
            Held = [new("1", "a", "{}")],
            Failure = new(now, "No."),
        };
        await record.WriteAsync(writer => StoredWebhook.Write(writer, webhook));
        Run("webhook", async () => (await record.DemandAsync(StoredWebhook.Read)).StatusAt(5));
    }

    public void Dispose() => database.Dispose();

    private static Reading[] Readings(int count, int length) =>
        [.. Enumerable.Range(1, count).Select(age => new Reading(age, new[] { Wear.At(age, length) }))];

    private static void Refuse(bool refused) => _ = refused ? throw new RefusalException(Refusal.Damaged, "") : 0;

    private async Task WriteAsync(Reading[] readings, params LifeEvent[] events)
    {
        var write = new AssetWrite(
            Asset, ["wear"], [.. readings.Select(one => new LabelledReading("a", one))],
            [.. events.Select(one => new LabelledEvent("a", one))], false)
        { Registrations = [Registered] };
        await new AssetEdit(await AssetRecords.OpenAsync(database.Store, Key, Asset), write, AssetLimits.Of(1_000_000)).ApplyAsync();
    }

    /// <summary>Harms each record of a kind in turn, and starts each case from the same store.</summary>
    private void Run(string kind, Func<Task> use)
    {
        var sound = database.Records.ToList();
        var ofKind = sound.FindAll(record =>
            record.Key.StartsWith($"{kind}/", StringComparison.Ordinal) && !record.Key.Contains("spare"));
        Assert.NotEmpty(ofKind);
        foreach (var (key, stored) in ofKind)
        {
            Fuzz.Run([stored.Bytes[..^4]], 200, MostBytes, body =>
            {
                database.Records.Clear();
                sound.ForEach(record => database.Records[record.Key] = record.Value);
                database.Records[key] = stored with { Bytes = [.. body, .. Crc32.Hash(body)] };
                try
                {
                    Task.Run(use).GetAwaiter().GetResult();
                    return true;
                }
                catch (RefusalException refusal) when (refusal.Kind is Refusal.Damaged or Refusal.Precondition)
                {
                    return false;
                }
            });
        }
    }

    /// <summary>For records whose damage is logged and passed over.</summary>
    private sealed class DamageLog : ILogger
    {
        private bool told;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            told = true;

        public void ThrowIfTold() => Refuse(Interlocked.Exchange(ref told, false));
    }
}
