using Fleet.Cli.Backups;
using Fleet.Grains.Assets;
using Fleet.Grains.Backups;
using Fleet.Server.Tests.Records;
using Fleet.V1;

namespace Fleet.Server.Tests.Golden;

/// <summary>This build opens, whole, what every release has stored.</summary>
public sealed class GoldenTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public static TheoryData<int> Formats => [.. GoldenData.Formats];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_data_folder_opens_whole_with_its_own_models_and_trackers(int format)
    {
        var golden = new GoldenData(format);
        var data = golden.UnpackData(folder.Path);
        var trackers = Trackers(data);
        await using (var server = await InProcessServer.StartAsync(folder))
        {
            using var admin = server.Endpoint.As(golden.AdminToken);
            await AssertAnswersAsync(admin, golden.ReadAnswers());
            await AssertNeedsNoTrainingAsync(admin);
            await AssertTakesReadingsAsync(admin);

            // A server mends much by itself, such as an index that it cannot read, and then says so in its log.
            Assert.Empty(server.Complaints);
        }

        // An asset that cannot read its tracker replays its life, and stores another.
        Assert.NotEmpty(trackers);
        Assert.Equal(trackers, Trackers(data));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task A_backup_restores_whole_with_its_own_models(int format)
    {
        var golden = new GoldenData(format);
        await using var server = await InProcessServer.StartAsync(folder);

        (await server.Endpoint.ToolAsync("restore", golden.UnpackBackup(folder.Path))).Succeeded();

        await AssertAnswersAsync(server.Endpoint, golden.ReadAnswers().FindAll(answer => answer.InBackup));
        await AssertNeedsNoTrainingAsync(server.Endpoint);
        await AssertTakesReadingsAsync(server.Endpoint);
        Assert.Empty(server.Complaints);
    }

    public void Dispose() => folder.Dispose();

    private static Checkpoint[] Trackers(DataFolder data) =>
        [.. data.Read("asset", AssetHead.Read).SelectMany(head => head.Checkpoints)];

    private static async Task<TestFleet[]> FleetsAsync(Endpoint server) =>
        [.. (await server.Fleets.ListFleetsAsync(new(), Endpoint.Call)).Fleets.Select(fleet => new TestFleet(server, fleet.Name.Split('/')[1]))];

    private static async Task AssertAnswersAsync(Endpoint server, List<Answer> expected)
    {
        var differences = new List<string>();
        foreach (var answer in expected)
        {
            differences.AddRange(answer.MissingFrom(await Answer.GetAsync(server, answer.Route)));
        }

        Assert.NotEmpty(expected);
        Assert.True(differences.Count == 0, string.Join('\n', differences));
    }

    /// <summary>A fleet that took its library for changed would train by itself, but only later. Its backup tells at once.</summary>
    private async Task AssertNeedsNoTrainingAsync(Endpoint server)
    {
        (await server.ToolAsync("backup", folder.PathOf("again.bak"))).Succeeded();
        await using var file = File.OpenRead(folder.PathOf("again.bak"));
        var reader = new BackupReader(file, "again.bak");
        var fleets = reader.Check(_ => { }, Token).Select(fleet => SavedFleet.Read(reader.PartsOf(fleet).First().Start.State.ToByteArray()));
        Assert.All(fleets, fleet => Assert.True(fleet.IsTrained || fleet.Manifest.Pinned, fleet.Manifest.Stamp.Fleet.Name));
    }

    private static async Task AssertTakesReadingsAsync(Endpoint server) => await Task.WhenAll((await FleetsAsync(server)).Select(async fleet =>
    {
        if (await fleet.GetAsync() is { Definition.Signals.Count: 0, Components.Count: var components })
        {
            Assert.Equal(1, (await fleet.IngestAsync([], [Wear.Event("later", 0, EventKind.Installed)])).StoredCount);
            Assert.Equal(Math.Max(components, 1), (await fleet.RankAsync()).Count(prognosis => prognosis is { Asset: "later", HasRul: true }));
            return;
        }

        var before = (await fleet.RankAsync()).MaxBy(prognosis => prognosis.Age)!;
        var last = (await fleet.ReadingsAsync(before.Asset))[^1];

        var answer = await fleet.IngestAsync([last, new Reading(last) { Time = before.Time + 1 }]);

        var after = (await fleet.RankAsync()).Single(prognosis => prognosis.Asset == before.Asset);
        Assert.Equal((1, 1), (answer.RepeatedCount, answer.StoredCount));
        Assert.Equal((before.Time + 1, before.ModelVersion, true), (after.Time, after.ModelVersion, after.HasRul));
    }));
}
