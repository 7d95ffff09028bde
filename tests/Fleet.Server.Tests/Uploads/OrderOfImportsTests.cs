using Fleet.Server.Tests.Golden;
using Fleet.V1;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Uploads;

public sealed class OrderOfImportsTests(SharedServer shared) : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly Endpoint server = shared.Endpoint;

    private static string[] Samples => ["--history", Sample("history"), "--events", Sample("events"), "--current", Sample("current")];

    [Fact]
    public async Task The_history_follows_a_changed_threshold()
    {
        string[] files = ["--history", Sample("history"), "--current", Sample("current")];
        var fleet = await ImportAsync(await CreateAsync("--threshold", "60", "--method", "wiener"), files);
        Assert.Equal((24, 0), await EndsAsync(fleet));

        (await server.ToolAsync("update", fleet.Name, "--threshold", "80")).Succeeded();
        await fleet.TrainAsync();

        // The last depth of one plate is below 80.
        Assert.Equal((23, 1), await EndsAsync(fleet));
        var predicted = await ToolRun.OfAsync(["predict", .. files, "--threshold", "80", "--method", "wiener", "--format", "csv"]);
        Assert.Equal(Sorted(predicted), Sorted(await server.ToolAsync("rank", fleet.Name, "--format", "csv")));
    }

    [Fact]
    public async Task A_log_with_no_failure_leaves_the_failures_of_earlier_imports()
    {
        var fleet = await ImportAsync(await CreateAsync(), "--history", Csv("asset,time,wear", "A,1,1", "A,9,8", "B,1,1", "B,7,8"));

        await ImportAsync(fleet, "--history", Csv("asset,time,wear", "C,1,1", "C,4,3", "D,1,1", "D,3,2"), "--events", Csv("asset,time,event", "C,5,removed"));
        await ImportAsync(fleet, "--events", Csv("asset,time,event", "A,4,inspected"));

        Assert.Equal((2, 2), await EndsAsync(fleet));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0)]
    public async Task A_flag_that_stays_up_from_one_file_into_the_next_is_one_failure(int first, int second)
    {
        string[] months =
        [
            Csv("asset,hours,wear,failed", "P,98,9,0", "P,99,9.5,0", "P,100,10,1"),
            Csv("asset,hours,wear,failed", "P,101,10,1", "P,102,10,1", "P,103,0,0"),
        ];
        var fleet = await ImportAsync(await ImportAsync(await CreateAsync(), "--current", months[first]), "--current", months[second]);

        Assert.Equal([(100.0, true)], (await fleet.LivesAsync()).Select(life => (life.End, life.Failed)));
        Assert.Equal((103, 1), (await fleet.PrognosisAsync("P")) is var prognosis ? (prognosis.Time, prognosis.Age) : default);
        Assert.Equal([(EventKind.Failed, 100.0), (EventKind.Installed, 102)], (await fleet.EventsAsync("P")).Select(one => (one.Kind, one.Time)));
        Assert.Equal(Enumerable.Repeat("wear", 6), (await fleet.ReadingsAsync("P")).SelectMany(reading => reading.Values.Keys));
    }

    [Fact]
    public async Task Flags_and_thresholds_divide_readings_that_lie_in_sealed_chunks()
    {
        string Rows(string header, int parity, Func<int, string> cells) =>
            Csv([header, .. Enumerable.Range(1, 3500).Where(time => time / 501 % 2 == parity).Select(time => $"P,{time},{cells(time)}")]);
        var fleet = await CreateAsync("--threshold", "2000", "--method", "survival");
        foreach (var parity in new[] { 1, 0 })
        {
            var flagged = Rows("asset,time,wear,failed", parity, time => $"{time % 1000}.5,{(time > 5 && time % 1000 < 5 ? 1 : 0)}");
            await ImportAsync(fleet, "--history", Rows("asset,time,wear", parity, time => $"{time}"), "--current", flagged);
        }

        Assert.Equal([(0.0, 2000.0), (0, 1000), (1004, 2000), (2004, 3000)], (await fleet.LivesAsync()).Select(life => (life.Start, life.End)));
        Assert.Equal((4, 496), ((await fleet.TrainAsync()).FailedLifeCount, (await fleet.PrognosisAsync("P")).Age));
    }

    [Fact]
    public async Task A_flag_is_lowered_only_with_replace_and_its_failure_can_be_taken_back()
    {
        var (raised, lowered) = (Csv("asset,time,wear,failed", "P,1,1,0", "P,2,2,1", "P,3,3,1", "P,4,4,0"), Csv("asset,time,wear,failed", "P,2,2,0"));
        var fleet = await ImportAsync(await ImportAsync(await CreateAsync(), "--current", raised), "--current", lowered);
        Assert.Equal(2, Assert.Single(await fleet.LivesAsync()).End);

        await ImportAsync(fleet, "--current", lowered, "--replace");
        Assert.Equal(3, Assert.Single(await fleet.LivesAsync()).End);

        await fleet.RetractAsync(Wear.Failed("P", 3));
        await ImportAsync(fleet, "--current", Csv("asset,time,wear,failed", "P,3,3,1", "P,5,5,0"));
        Assert.Equal((0, 5), ((await fleet.LivesAsync()).Count, (await fleet.PrognosisAsync("P")).Age));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0)]
    public async Task A_threshold_that_is_passed_in_one_file_stays_passed_in_the_next(int first, int second)
    {
        string[] exports = [Csv("asset,hours,wear", "P,1,1", "P,2,5", "P,3,9.5", "P,4,10"), Csv("asset,hours,wear", "P,5,11", "P,6,12")];
        var fleet = await ImportAsync(await CreateAsync("--threshold", "9"), "--history", exports[first]);
        var run = await server.ToolAsync("import", fleet.Name, "--history", exports[second]);

        Assert.Contains("1 life taken as failed and 0 as censored", run.Error);
        Assert.Equal([(2.89, true)], (await fleet.LivesAsync()).Select(life => (life.End, life.Failed)));
    }

    [Fact]
    public async Task A_life_that_starts_past_the_threshold_goes_by_the_direction_of_the_others()
    {
        var fleet = await ImportAsync(await CreateAsync("--threshold", "9"), "--history", Csv("asset,time,wear", "late,5,11", "late,6,12"));
        await ImportAsync(fleet, "--history", Csv("asset,time,wear", "a,1,1", "a,2,10", "b,1,2", "b,3,10"));
        Assert.Equal([(1.89, true), (2.75, true), (5, true)], (await fleet.LivesAsync()).Select(life => (life.End, life.Failed)));
    }

    [Fact]
    public async Task History_whose_import_was_cut_off_is_not_learned_from_until_it_is_run_again()
    {
        using var data = new TemporaryFolder();
        var isCut = true;
        await using var own = await InProcessServer.StartAsync(data, beforeCall: call =>
            isCut && call.MethodName == nameof(Contracts.IShardGrain.FindKeysAsync)
                ? throw new Contracts.RefusalException(Contracts.Refusal.Precondition, "It stops before its last step.")
                : Task.CompletedTask);
        var fleet = await own.Endpoint.CreateAsync(new() { Method = "survival" });
        string[] import = ["import", fleet.Name, "--history", Sample("history")];

        Assert.Equal(1, (await own.Endpoint.ToolAsync(import)).Code);
        Assert.Contains("history of 24 assets may be incomplete", (await own.Endpoint.ToolAsync("train", fleet.Name)).Failed());
        Assert.Equal((0, 0), await EndsAsync(fleet));
        Assert.Contains("Run that import again", (await own.Endpoint.ToolAsync("rank", fleet.Name)).Error);

        var history = await fleet.Server.Assets.ListAssetsAsync(new() { Parent = fleet.Parent, History = true }, Call);
        Assert.Equal(24, history.Assets.Count(asset => asset.Unfinished));

        isCut = false;
        (await own.Endpoint.ToolAsync(import)).Succeeded();
        var model = await fleet.TrainAsync();
        Assert.Equal((1, 24, 0), (model.Version, model.FailedLifeCount, model.RemovedLifeCount));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_asset_that_a_newer_export_has_moved_to_the_history_leaves_the_ranking_and_counts_once(bool hasLog)
    {
        var newer = NewerExport(hasLog);
        var fleet = await ImportAsync(await CreateAsync("--method", "survival"), hasLog ? Samples : [.. Samples[..2], .. Samples[4..]]);
        Assert.Contains("a life of 'unit-28' with the same readings", (await server.ToolAsync(["import", fleet.Name, .. newer])).Error);
        await fleet.TrainAsync();

        var predicted = await ToolRun.OfAsync(["predict", .. newer, "--method", "survival", "--format", "csv"]);
        Assert.Equal(Sorted(predicted), Sorted(await server.ToolAsync("rank", fleet.Name, "--format", "csv")));
        Assert.Equal((25, 0), await EndsAsync(fleet));

        await server.Assets.DeleteAssetAsync(new() { Name = ResourceNames.History(fleet.Name, "unit-28") }, Call);
        Assert.Equal(740, (await fleet.PrognosisAsync("unit-28")).Age);
    }

    [Fact]
    public async Task A_log_matches_the_new_assets_whose_readings_come_with_it()
    {
        var fleet = await ImportAsync(await CreateAsync(), "--history", Sample("history"));

        var run = await server.ToolAsync(
            "import", fleet.Name, "--current", Csv("asset,time,depth", "A,1,0.1", "A,2,0.2"), "--events", Csv("asset,time,event", "A,0,installed"));

        Assert.DoesNotContain("Warning", run.Error);
        Assert.Equal(2, (await fleet.PrognosisAsync("A")).Age);
    }

    [Fact]
    public async Task An_asset_that_is_read_as_far_as_its_copy_in_the_history_is_not_said_to_have_ended()
    {
        var readings = Csv("asset,time,wear", "A,1,0.1", "A,2,0.25", "A,3,0.3");
        var fleet = await ImportAsync(await CreateAsync(), "--history", readings);

        Assert.DoesNotContain("has ended there", (await server.ToolAsync("import", fleet.Name, "--current", readings)).Error);
        Assert.Equal(3, (await fleet.PrognosisAsync("A")).Age);
    }

    [Fact]
    public async Task A_failure_that_was_recorded_before_its_life_moved_to_the_history_counts_once()
    {
        var fleet = await ImportAsync(await CreateAsync(), Samples);
        await fleet.IngestAsync([], [Wear.Failed("unit-28", 805)]);
        await ImportAsync(fleet, NewerExport(hasLog: false));

        var life = Assert.Single(await fleet.LivesAsync(), life => life.Id.Asset == "unit-28");
        Assert.Equal((805, true), (life.End, life.Failed));
    }

    [Fact]
    public async Task Predict_leaves_out_a_running_asset_whose_failure_the_history_records()
    {
        var run = await ToolRun.OfAsync(["predict", .. NewerExport(hasLog: true)[2..], "--current", Sample("current"), "--method", "survival"]);
        Assert.DoesNotContain("unit-28", run.Succeeded());
        Assert.Contains("a life of 'unit-28' with the same readings", run.Error);
    }

    [Fact]
    public async Task A_unit_of_a_test_rig_is_another_unit_than_the_asset_of_its_name()
    {
        var fleet = await ImportAsync(await CreateAsync(), "--current", Csv("asset,time,wear", "1,1,0.1", "1,2,0.25", "1,3,0.3"));
        await ImportAsync(
            fleet, "--history", Csv("asset,time,wear", "1,1,0.1", "1,2,0.21", "1,3,0.33", "1,4,0.9"), "--events", Csv("asset,time,event", "1,4,failed"));
        Assert.Equal(((1, 0), 3), (await EndsAsync(fleet), (await fleet.PrognosisAsync("1")).Age));
    }

    [Theory]
    [InlineData("hec")]
    [InlineData("c he")]
    [InlineData("he c")]
    [InlineData("hc e")]
    [InlineData("e hc")]
    [InlineData("ce h")]
    public async Task One_log_reaches_the_history_and_the_running_assets_in_any_order(string imports)
    {
        var files = new Dictionary<char, string[]>
        {
            ['h'] = ["--history", Sample("history")],
            ['c'] = ["--current", Sample("current")],
            ['e'] = ["--events", Csv([.. File.ReadLines(Sample("events")).SkipLast(1), "unit-28,805,failed"])],
        };
        var fleet = await CreateAsync();
        foreach (var import in imports.Split(' '))
        {
            await ImportAsync(fleet, [.. import.SelectMany(letter => files[letter])]);
        }

        Assert.Equal((24, 1), await EndsAsync(fleet));
        Assert.Equal(["unit-25", "unit-26", "unit-27", "unit-30"], (await fleet.RankAsync()).Select(row => row.Asset).Order(StringComparer.Ordinal));
        Assert.Equal(805, Assert.Single(await fleet.EventsAsync("unit-28")).Time);
    }

    [Fact]
    public async Task A_log_that_names_a_running_asset_beside_the_history_is_not_blamed_for_its_spelling()
    {
        var log = Csv([.. File.ReadLines(Sample("events")), "unit-28,805,failed"]);
        var run = await ToolRun.OfAsync(["predict", "--history", Sample("history"), "--events", log, "--current", Sample("current"), "--method", "survival"]);
        Assert.DoesNotContain("unit-28", run.Succeeded());
        Assert.DoesNotContain("spell", run.Error);
    }

    [Fact]
    public async Task The_installation_of_a_machine_that_only_the_history_has_starts_its_life_there_and_makes_no_running_asset()
    {
        string[] files =
        [
            "--history", Csv("asset,date,wear", "old,2020-01-11,0.4", "old,2020-01-21,0.9", "older,2020-01-06,0.3", "older,2020-01-16,0.8"),
            "--current", Csv("asset,date,wear", "new,2020-01-11,0.1", "new,2020-01-13,0.2"),
            "--events", Csv("asset,date,event", "old,2020-01-31,failed", "older,2020-01-26,failed"),
            "--register", Csv("asset,installed", "old,2020-01-01", "older,2020-01-01", "new,2020-01-01"),
        ];
        var fleet = await ImportAsync(await CreateAsync("--method", "survival"), files);
        await fleet.TrainAsync();

        Assert.Equal([30.0, 25], (await fleet.LivesAsync()).Select(life => (life.End - life.Start) / 86_400));
        Assert.Equal([("new", 12.0)], (await fleet.RankAsync()).Select(row => (row.Asset, row.Age)));
        var predicted = await ToolRun.OfAsync(["predict", .. files, "--method", "survival", "--format", "csv"]);
        Assert.Equal(Sorted(predicted), Sorted(await server.ToolAsync("rank", fleet.Name, "--format", "csv")));
    }

    [Fact]
    public async Task A_backup_and_an_export_keep_the_readings_after_a_failure_and_how_the_lives_end()
    {
        var fleet = await ImportAsync(
            await CreateAsync("--threshold", "9"),
            "--history", Csv("asset,time,wear", "a,1,1", "a,2,9.5", "a,3,12", "b,1,1", "b,2,4"),
            "--current", Csv("asset,time,wear,failed", "P,1,1,0", "P,2,10,1", "P,3,10,1", "P,4,1,0"));
        var (restored, copy) = (fleet with { Name = NewName() }, fleet with { Name = NewName() });
        (await server.ToolAsync("backup", folder.PathOf("fleet.bak"), "--fleet", fleet.Name)).Succeeded();
        (await server.ToolAsync("restore", folder.PathOf("fleet.bak"), "--as", restored.Name)).Succeeded();
        (await server.ToolAsync("export", fleet.Name, folder.PathOf("out"))).Succeeded();
        (await server.ToolAsync("create", copy.Name, "--definition", folder.PathOf("out/fleet.yaml"))).Succeeded();
        await ImportAsync(copy, "--history", folder.PathOf("out/history.csv"), "--current", folder.PathOf("out/current.csv"));

        foreach (var one in new[] { fleet, restored, copy })
        {
            Assert.Equal(
                [("a", 1.94, true), ("b", 2, false), ("P", 2, true)], (await one.LivesAsync()).Select(life => (life.Id.Asset, life.End, life.Failed)));
            Assert.Equal((4, 1), ((await one.ReadingsAsync("P")).Count, (await one.PrognosisAsync("P")).Age));
        }

        (await server.ToolAsync("update", restored.Name, "--threshold", "11")).Succeeded();
        Assert.Equal((2.6, true), (await restored.LivesAsync())[0] is var life ? (life.End, life.Failed) : default);
    }

    [Fact]
    public async Task A_fleet_of_the_first_release_is_told_that_importing_again_mends_its_threshold_failures()
    {
        using var data = new TemporaryFolder();
        var golden = new GoldenData(1);
        golden.UnpackData(data.Path);
        await using var old = await InProcessServer.StartAsync(data);
        using var admin = old.Endpoint.As(golden.AdminToken);
        var fleet = new TestFleet(admin, "survival");
        Reading[] readings = [Wear.Reading("cut", 1, 0.5), Wear.Reading("cut", 2, 1.1)];
        await admin.Readings.ImportHistoryAsync(
            new() { Parent = fleet.Parent, Readings = { readings }, Events = { new Event(Wear.Failed("cut", 2)) { Assumed = true } } }, Call);

        Assert.Single((await fleet.TrainAsync()).Notes, note => note.Contains("do not follow the threshold: 1.", StringComparison.Ordinal));
        await ImportAsync(fleet, "--history", Csv("asset,time,wear", "cut,1,0.5", "cut,2,1.1", "cut,3,1.4"));
        Assert.DoesNotContain((await fleet.TrainAsync()).Notes, note => note.Contains("release 0.1", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_pinned_model_says_that_it_does_not_follow_a_changed_risk()
    {
        var fleet = await ImportAsync(await CreateAsync("--method", "survival"), Samples);
        await server.ToolAsync("models", fleet.Name, "--pin", $"{(await fleet.TrainAsync()).Version}");
        Assert.Contains("it is pinned", (await server.ToolAsync("update", fleet.Name, "--risk", "0.01")).Error);

        Assert.Equal((0.01, 0.1), await fleet.GetAsync() is var shown ? (shown.Definition.Risk, shown.LiveDefinition.Risk) : default);
        Assert.Contains("does not follow the changed definition", (await server.ToolAsync("rank", fleet.Name)).Error);
        await fleet.TrainAsync();
        Assert.Null((await fleet.GetAsync()).LiveDefinition);
    }

    public void Dispose() => folder.Dispose();

    private static string Sample(string name) => Path.Combine(Repository.Root, "samples", $"{name}.csv");

    private static string[] Sorted(ToolRun run) => [.. run.Succeeded().TrimEnd().Split('\n').Order(StringComparer.Ordinal)];

    private static async Task<(int Failed, int Censored)> EndsAsync(TestFleet fleet) =>
        await fleet.LivesAsync() is var lives ? (lives.Count(life => life.Failed), lives.Count(life => !life.Failed)) : default;

    private static async Task<TestFleet> ImportAsync(TestFleet fleet, params string[] files)
    {
        (await fleet.Server.ToolAsync(["import", fleet.Name, .. files])).Succeeded();
        return fleet;
    }

    private async Task<TestFleet> CreateAsync(params string[] flags)
    {
        var name = NewName();
        (await server.ToolAsync(["create", name, .. flags])).Succeeded();
        return new(server, name);
    }

    /// <summary>The samples, once unit-28 has been read again, has failed, and has moved to the history.</summary>
    private string[] NewerExport(bool hasLog)
    {
        var running = File.ReadLines(Sample("current")).ToLookup(line => line.StartsWith("unit-28,", StringComparison.Ordinal));
        string[] log = hasLog ? ["--events", Csv([.. File.ReadLines(Sample("events")), "unit-28,805,failed"])] : [];
        return ["--current", Csv([.. running[false]]), "--history", Csv([.. File.ReadLines(Sample("history")), .. running[true], "unit-28,800,99"]), .. log];
    }

    private string Csv(params string[] lines) => folder.Write($"{Guid.NewGuid():N}.csv", string.Join('\n', lines));
}
