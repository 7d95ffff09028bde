using Fleet.Server.Tests.Planning;
using Fleet.V1;
using Google.Protobuf;
using Grpc.Core;

namespace Fleet.Server.Tests.Uploads;

/// <summary>Logs that come again, with corrections, cancellations and news. The rows of a log are written with | between them.</summary>
public sealed class CorrectedLogTests(SharedServer shared) : IDisposable
{
    private const string Year = "a,2020-01-01,installed|b,2020-01-01,installed|a,2020-03-10,failed|b,2020-06-01,failed|a,2020-09-01,failed";

    private readonly TemporaryFolder folder = new();
    private readonly Endpoint server = shared.Endpoint;

    [Theory]
    [InlineData("a,2020-03-10 10:00,failed", "03-10T10 09-01T00")]
    [InlineData("a,2020-09-03,failed|b,2020-05-31,failed", "03-10T00 09-03T00")]
    [InlineData("a,2020-01-01,installed|a,2020-04-10,failed|b,2020-06-01,failed|a,2020-09-01,failed", "04-10T00 09-01T00")]
    [InlineData("a,2020-03-09,failed|a,2020-03-10 10:00,failed|b,2020-06-01,failed|a,2020-09-01,failed", "03-09T00 03-10T10 09-01T00")]
    public async Task With_replace_a_corrected_time_moves_the_nearest_stored_event(string rows, string expected)
    {
        var fleet = await CreateAsync(Year);

        var run = await ImportAsync(fleet, rows, "--replace");

        Assert.Equal(expected, await FailuresAsync(fleet));
        Assert.Contains("moved to the time in the files: 'a' failed from 2020-", run.Error);
        Assert.DoesNotContain("moved", (await ImportAsync(fleet, rows, "--replace")).Error);
    }

    [Theory]
    [InlineData("a,2020-09-02,failed|b,2020-09-20,failed|b,2020-09-30,failed", "03-10T00 09-01T00 09-02T00", true)]
    [InlineData("a,2020-10-01,failed", "03-10T00 09-01T00 10-01T00", false)]
    [InlineData("a,2020-01-01,installed|b,2020-06-01,failed|a,2020-09-01,failed|a,2020-12-01,failed", "03-10T00 09-01T00 12-01T00", true)]
    public async Task With_replace_the_next_month_loses_nothing_and_nor_does_an_event_far_from_any_row(string rows, string expected, bool warns)
    {
        var fleet = await CreateAsync(Year);

        var run = await ImportAsync(fleet, rows, "--replace");

        Assert.Equal((expected, warns), (await FailuresAsync(fleet), run.Error.Contains("stands beside a stored one")));
    }

    [Fact]
    public async Task Without_replace_a_failure_very_near_a_stored_one_that_the_file_lacks_is_warned_of()
    {
        var fleet = await CreateAsync(Year);

        var run = await ImportAsync(fleet, Year.Replace("03-10", "03-10 10:00").Replace("06-01", "06-20"));

        Assert.Equal("03-10T00 03-10T10 09-01T00", await FailuresAsync(fleet));
        Assert.Contains(
            "1 new failure stands beside a stored one that the files lack: 'a' failed at 2020-03-10 10:00:00Z, and before at 2020-03-10 00:00:00Z.", run.Error);
    }

    [Theory]
    [InlineData(2040, "1000 2040")]
    [InlineData(2060, "1000 2000 2060")]
    public async Task With_usage_a_correction_lies_within_a_twentieth_of_the_life_that_it_ends(int corrected, string expected)
    {
        var fleet = await CreateAsync("a,1000,failed|a,2000,failed");

        await ImportAsync(fleet, $"a,{corrected},failed", "--replace");

        Assert.Equal(expected, string.Join(' ', (await fleet.EventsAsync("a")).Select(stored => stored.Time)));
    }

    [Fact]
    public async Task With_replace_a_corrected_date_in_a_register_moves_too_and_its_row_counts_as_stored()
    {
        var fleet = await server.CreateAsync(new());
        folder.Write("first.csv", "asset,installed,failed\na,2019-01-01,2020-03-10\nb,2019-01-01,\n");
        folder.Write("second.csv", "asset,installed,failed\na,2019-01-01,2020-03-11\nb,2019-01-01,\n");
        (await fleet.ToolAsync("import", $"--register {folder.PathOf("first.csv")}")).Succeeded();

        var row = Assert.Single(await fleet.RowsAsync("import", $"--register {folder.PathOf("second.csv")} --replace"));

        Assert.Equal(("1", "1", "03-11T00"), (row["stored"], row["repeated"], await FailuresAsync(fleet)));
    }

    [Theory]
    [InlineData("2009-01-01", 1)]
    [InlineData("2019-11-01", 1)]
    [InlineData("2020-06-01", 2)]
    public async Task With_replace_a_register_moves_the_installation_however_far_unless_a_failure_lies_between(string installed, int count)
    {
        var fleet = await CreateAsync("a,2019-01-01,installed|a,2020-03-10,failed");
        folder.Write("register.csv", $"asset,installed\na,{installed}\n");

        (await fleet.ToolAsync("import", $"--register {folder.PathOf("register.csv")} --replace")).Succeeded();

        var stored = (await fleet.EventsAsync("a")).Where(known => known.Kind == EventKind.Installed).ToList();
        Assert.Equal((count, installed), (stored.Count, DateTime.UnixEpoch.AddSeconds(stored[^1].Time).ToString("o")[..10]));
    }

    [Theory]
    [InlineData("", "seal")]
    [InlineData("seal", "")]
    public async Task An_order_that_names_its_component_in_only_one_export_is_one_failure(string first, string second)
    {
        var fleet = await server.CreateAsync(new());
        foreach (var component in new[] { first, second })
        {
            folder.Write("log.csv", $"asset,time,event,id,component\na,2020-01-10,failed,WO-1,motor\na,2020-03-10,failed,WO-2,{component}\n");
            (await fleet.ToolAsync("import", $"--events {folder.PathOf("log.csv")}")).Succeeded();
        }

        Assert.Equal(["motor", "seal"], (await fleet.EventsAsync("a")).Select(known => known.Component));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task An_event_that_was_taken_back_stays_so_when_the_export_comes_again(bool withIds, bool replace)
    {
        var rows = withIds ? string.Join('|', Year.Split('|').Select((row, order) => $"{row},WO-{order}")) : Year;
        var fleet = await CreateAsync(rows);
        (await server.ToolAsync(["events", "retract", fleet.Name, "a", .. withIds ? ["--id", "WO-2"] : new[] { "failed", "--at", "2020-03-10" }])).Succeeded();
        (await server.ToolAsync("events", "add", fleet.Name, "a", "failed", "--at", "2020-03-11")).Succeeded();

        var run = await ImportAsync(fleet, rows, replace ? ["--replace"] : []);

        Assert.Equal(("03-11T00 09-01T00", "current,5,0,5,0,0,0"), (await FailuresAsync(fleet), run.Output.Split('\n')[1]));
        Assert.Contains("1 event in the files had been taken back", run.Error);
        Assert.DoesNotMatch("moved|stands beside", run.Error);
        (await server.ToolAsync("events", "add", fleet.Name, "a", "failed", "--at", "2020-03-10", "--id", withIds ? "WO-2" : "")).Succeeded();
        Assert.DoesNotContain("taken back", (await ImportAsync(fleet, rows)).Error);
        Assert.Equal("03-10T00 03-11T00 09-01T00", await FailuresAsync(fleet));
    }

    [Fact]
    public async Task An_upload_moves_and_leaves_out_as_an_import_does()
    {
        var fleet = await CreateAsync(Year);
        await fleet.RetractAsync((await fleet.EventsAsync("a"))[^1]);
        var log = ByteString.CopyFromUtf8($"asset,time,event\n{Year.Replace("03-10", "03-11").Replace('|', '\n')}\n");
        var upload = new Upload { Files = { new UploadedFile { Filename = "log.csv", Role = FileRole.Events, Content = log } } };
        using var client = server.Connect();

        using var call = client.Uploads.ImportFiles(new() { Parent = fleet.Parent, Replace = true, Upload = upload }, Endpoint.Call);

        var notes = string.Join('\n', (await call.ResponseStream.ReadAllAsync(Token).LastAsync(Token)).Notes);
        Assert.Matches("(?s)1 stored event has moved.*1 event in the files had been taken back", notes);
        Assert.Equal("03-11T00", await FailuresAsync(fleet));
    }

    [Fact]
    public async Task An_order_that_is_later_cancelled_goes_and_one_that_comes_with_another_date_moves()
    {
        var fleet = await CreateAsync("a,2020-01-01,installed,WO-1,closed|a,2020-03-10,failed,WO-2,closed|a,2020-09-01,failed,WO-3,closed");

        var run = await ImportAsync(fleet, "a,2020-03-10,failed,WO-2,cancelled|a,2020-05-01,failed,WO-3,closed|z,2020-05-01,failed,WO-4,cancelled");

        Assert.Equal(("05-01T00", "current,3,1,0,0,0,2"), (await FailuresAsync(fleet), run.Output.Split('\n')[1]));
        Assert.Equal(1, (await UntilAsync(fleet.GetAsync, now => now.PendingAssetCount == 0)).AssetCount);
    }

    public void Dispose() => folder.Dispose();

    private static async Task<string> FailuresAsync(TestFleet fleet) => string.Join(' ', (await fleet.EventsAsync("a"))
        .Where(stored => stored.Kind == EventKind.Failed)
        .Select(stored => FormattableString.Invariant($"{DateTime.UnixEpoch.AddSeconds(stored.Time):MM-dd'T'HH}")));

    private async Task<TestFleet> CreateAsync(string rows)
    {
        var fleet = await server.CreateAsync(new());
        await ImportAsync(fleet, rows);
        return fleet;
    }

    private async Task<ToolRun> ImportAsync(TestFleet fleet, string rows, params string[] flags)
    {
        string[] columns = ["asset", "time", "event", "work order", "status"];
        folder.Write("log.csv", $"{string.Join(',', columns[..rows.Split('|')[0].Split(',').Length])}\n{rows.Replace('|', '\n')}\n");
        var run = await server.ToolAsync(["import", fleet.Name, "--events", folder.PathOf("log.csv"), "--format", "csv", .. flags]);
        run.Succeeded();
        return run;
    }
}
