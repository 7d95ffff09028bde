using Fleet.Cli.Backups;
using Fleet.Contracts;
using Fleet.Gateway.Backups;
using Fleet.Grains.Alerts;
using Fleet.Grains.Assets;
using Fleet.Grains.Backups;
using Fleet.Grains.Manifests;
using Fleet.Prognostics;
using Fleet.V1;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;

namespace Fleet.Server.Tests.Backups;

[Collection<Fuzzing>]
public sealed class BackupFuzzTests(SharedServer shared) : IDisposable
{
    private const long MostBytes = 16 << 20;

    private static readonly FleetKey Key = new("copy", "1");

    private readonly MemoryDatabase database = new();

    [Fact]
    public async Task A_harmed_backup_is_refused_or_gives_records_that_open_even_where_its_digests_are_right()
    {
        using var client = shared.Endpoint.Connect();
        var fleet = await (await shared.Endpoint.CreateAsync(new() { Signals = { "wear" }, Method = "survival" }))
            .WithHistoryAsync(lives: 2);
        await fleet.IngestAsync(
            Wear.Readings("pump", 50, upTo: 3, label: "s1"), [Wear.Event("pump", 0, EventKind.Installed, "s1")]);
        await fleet.IngestAsync([], [new Event(Wear.Failed("valve", 9)) { Entry = 2, LastSound = 7, Count = 3 }]);
        await fleet.RegisterAsync(new Registration { Asset = "valve", Attributes = { ["site"] = "north" }, ObservedFrom = 1 });
        await fleet.TrainAsync();
        await fleet.RaiseAlertsAsync();
        var order = new Event(Orders.Dated("valve", 1)) { Id = "1", Component = "seal", Cause = "wear", Note = "loud", EndTime = Orders.Day(2) };
        await fleet.IngestAsync([], [order, Orders.Failed("valve", 4, "2")]);
        await fleet.RetractAsync(Orders.Failed("valve", 4, "2"));
        await fleet.MeterAsync([Orders.Meter("valve", 0, 0), Orders.Meter("valve", 3, 30)]);
        using var call = client.Backups.BackUpFleet(new() { Name = fleet.Parent }, Endpoint.Call);
        var blocks = (await call.ResponseStream.ReadAllAsync(Token).ToListAsync(Token)).ConvertAll(part => part.ToByteArray());

        Fuzz.Run([BackupFileTests.FileOf(blocks)], 300, MostBytes, Restores);
        foreach (var sound in blocks)
        {
            Fuzz.Run([sound], 300, MostBytes, harmed =>
                Restores(BackupFileTests.FileOf(blocks.Select(block => block == sound ? harmed : block))));
        }
    }

    public void Dispose() => database.Dispose();

    private bool Restores(byte[] file)
    {
        database.Records.Clear();
        try
        {
            var reader = new BackupReader(new MemoryStream(file), "file");
            foreach (var part in reader.Check(_ => { }, CancellationToken.None).SelectMany(reader.PartsOf))
            {
                Task.Run(() => StoreAsync(part)).GetAwaiter().GetResult();
            }

            return true;
        }
        catch (Exception error) when (error is FleetException or InvalidDataException or RefusalException)
        {
            return false;
        }
    }

    /// <summary>What the grains do with a part. Whatever they store must open again.</summary>
    private async Task StoreAsync(BackupPart part)
    {
        if (part.Start is { } start)
        {
            var manifest = SavedFleet.Read(start.State.ToByteArray()).MovedTo(Key, start.Id).InPlaceOf(null, default);
            var record = database.Store.Manifest(Key.Name).First;
            await record.WriteAsync(writer => ManifestRecords.Write(writer, new FleetRecord(manifest, [])));
            Assert.Null(await Record.ExceptionAsync(() => record.ReadAsync(ManifestRecords.Read)));
        }

        if (part.HasAlerts)
        {
            await (await AlertRecords.OpenAsync(database.Store, Key, NullLogger.Instance))
                .RestoreAsync(part.Alerts.ToByteArray());
            Assert.Null(await Record.ExceptionAsync(() => AlertRecords.OpenAsync(database.Store, Key, NullLogger.Instance)));
        }

        foreach (var write in part.Assets?.Pieces.Select(BackupMessages.ToWrite) ?? [])
        {
            await new AssetEdit(await AssetRecords.OpenAsync(database.Store, Key, write.Asset), write, AssetLimits.None)
                .ApplyAsync();
            Assert.Null(await Record.ExceptionAsync(async () =>
                await (await AssetRecords.OpenAsync(database.Store, Key, write.Asset)).OutlineAsync(Prognostics.TimeAxis.Usage)));
        }
    }
}
