using System.Globalization;

namespace Fleet.Server.Tests.Tool;

/// <summary>A server and <c>fleet predict</c> give the same numbers for the same files.</summary>
public sealed class AgreementTests(SharedServer shared) : IDisposable
{
    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task They_agree_also_after_a_kill_and_after_importing_the_same_files_again()
    {
        string[] files = ["--history", Csv("history.csv", 8, length => length), "--current", Csv("current.csv", 40, length => length / 2)];
        string[] flags = ["--asset", "1", "--time", "2", "--conditions", "3", "--horizon", "35", "--set", "forest.trees=12"];
        string[] expected;
        using (var server = await ServerProcess.StartAsync(folder.Path))
        {
            expected = await AssertAgreeAsync(server.Endpoint, "pumps", files, flags);
            Assert.Equal(41, expected.Length);
        }

        await using var restarted = await InProcessServer.StartAsync(folder);
        Assert.Equal(expected, await RankAsync(restarted.Endpoint, "pumps"));
        var counts = (await restarted.Endpoint.ToolAsync(["import", "pumps", .. files, "--format", "csv"])).Succeeded();
        Assert.Matches(@"history,(\d+),0,\1,0,0,0\ncurrent,(\d+),0,\2,0,0", counts);
        Assert.Equal(expected, await RankAsync(restarted.Endpoint, "pumps"));
        (await restarted.Endpoint.ToolAsync("train", "pumps")).Succeeded();
        Assert.Equal(expected, await RankAsync(restarted.Endpoint, "pumps"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task They_agree_when_a_shorter_export_of_the_history_is_imported_too(bool shorterFirst)
    {
        var (server, name) = (shared.Endpoint, Endpoint.NewName());
        string[] flags = ["--conditions", "load", "--method", "similarity"];
        string[] shorter = ["--history", Csv("shorter.csv", 15, _ => 30)];
        string[] files = ["--history", Csv("history.csv", 15, length => length), "--current", Csv("current.csv", 5, _ => 20)];
        (await server.ToolAsync(["create", name, .. flags])).Succeeded();
        (await server.ToolAsync(["import", name, .. shorterFirst ? shorter : files])).Succeeded();
        (await server.ToolAsync(["import", name, .. shorterFirst ? files : shorter])).Succeeded();
        (await server.ToolAsync("train", name)).Succeeded();
        Assert.Equal(Sorted(await ToolRun.OfAsync(["predict", .. files, .. flags, "--format", "csv"])), await RankAsync(server, name));
    }

    [Fact]
    public async Task They_agree_after_an_update_of_the_definition()
    {
        var (server, name) = (shared.Endpoint, Endpoint.NewName());
        string[] flags = ["--conditions", "load", "--method", "survival"];
        string[] files = ["--history", Csv("history.csv", 15, length => length), "--current", Csv("current.csv", 5, _ => 20)];
        await AssertAgreeAsync(server, name, files, flags);
        (await server.ToolAsync("update", name, "--risk", "0.02")).Succeeded();
        (await server.ToolAsync("train", name)).Succeeded();
        var expected = await ToolRun.OfAsync(["predict", .. files, .. flags, "--risk", "0.02", "--format", "csv"]);
        Assert.Equal(Sorted(expected), await RankAsync(server, name));
    }

    [Fact]
    public async Task They_agree_on_timestamps_with_events_that_divide_the_lives()
    {
        static string Day(int day) => new DateOnly(2024, 1, 1).AddDays(day).ToString("O", CultureInfo.InvariantCulture);
        var lengths = Enumerable.Range(40, 8).ToList();
        var readings = lengths.SelectMany(length => Enumerable.Range(1, 110)
            .Select(day => $"m{length},{Day(day)},{Wear.At(((day - 1) % length) + 1, length)}"));
        var events = lengths.SelectMany(length => new[] { $"m{length},{Day(length)},failed", $"m{length},{Day(2 * length)},failed" });
        string[] files =
        [
            "--current", folder.Write("readings.csv", string.Join('\n', readings.Prepend("machine,date,wear"))),
            "--events", folder.Write("events.csv", string.Join('\n', events.Prepend("asset,time,event"))),
        ];
        Assert.Equal(9, (await AssertAgreeAsync(shared.Endpoint, Endpoint.NewName(), files, ["--method", "similarity"])).Length);
    }

    [Fact]
    public async Task They_agree_on_standstills_and_on_services_that_are_recorded_long_after_their_readings()
    {
        // Wear grows by 1 in each hour at speed, up to 1000. Each asset has run for 700 hours of wear, so it has 300 left.
        static string Row(string asset, int hour, double wear, int speed = 900) => $"{asset},{hour},{wear + (0.3 * Math.Sin(hour))},{speed}";
        var history = Enumerable.Range(0, 8).SelectMany(unit => Enumerable.Range(1, 130).Select(step => Row($"h{unit}", 10 * step, step * (8 + (0.5 * unit)))));
        var current = Enumerable.Range(1, 900).SelectMany(hour => new[]
        {
            hour is >= 200 and < 400 ? Row("idle", hour, 5, 0) : Row("idle", hour, hour < 200 ? hour : hour - 200),
            hour <= 700 ? Row("silent", hour > 300 ? hour + 500 : hour, hour) : "",
            Row("mended", hour, hour > 600 ? hour - 200 : hour),
            hour <= 700 ? Row("moved", hour, hour > 600 ? hour - 150 : hour) : "",
        });
        string Table(string name, IEnumerable<string> rows) => folder.Write(name, string.Join('\n', rows.Prepend("asset,hour,wear,speed")));
        string[] files = ["--history", Table("history.csv", history), "--current", Table("current.csv", current.Where(row => row.Length > 0))];
        string[] log = ["--events", folder.Write("log.csv", "asset,hour,event\nmended,600.5,Repaired\nmoved,600.5,Recalibrated\nh0,55,Recalibrated")];
        string[] flags = ["--threshold", "1000", "--running", "speed > 100", "--method", "wiener"];
        var (server, name) = (shared.Endpoint, Endpoint.NewName());

        await AssertAgreeAsync(server, name, files, flags);
        (await server.ToolAsync(["import", name, .. log])).Succeeded();
        var rows = await RankAsync(server, name);

        Assert.Equal(Sorted(await ToolRun.OfAsync(["predict", .. files, .. log, .. flags, "--format", "csv"])), rows);
        Assert.All(rows[1..].Select(row => row.Split(',')), cells => Assert.Equal(300, double.Parse(cells[2], CultureInfo.InvariantCulture), 10.0));
        Assert.Contains("Its repair at time 600.5 took back wear", (await server.ToolAsync("show", name, "mended")).Succeeded());
    }

    [Fact]
    public async Task They_agree_where_doubted_signals_are_corrected_before_an_indicator_is_computed()
    {
        (await ToolRun.OfAsync(["simulate", "choke-valve", "--lives", "6", "--running", "4", "--output", folder.Path])).Succeeded();
        string[] files =
        [
            "--history", folder.PathOf("history.csv"), "--events", folder.PathOf("events.csv"), "--current", folder.PathOf("current.csv"),
        ];
        string[] flags = ["--definition", folder.PathOf("fleet.yaml"), "--method", "bootstrap"];
        string[] doubts = ["--set", "pretreatment.doubted=oil,water,gas", "--set", "pretreatment.references=oil_test,water_test,gas_test"];
        var corrected = await AssertAgreeAsync(shared.Endpoint, Endpoint.NewName(), files, [.. flags, .. doubts]);
        Assert.NotEqual(Sorted(await ToolRun.OfAsync(["predict", .. files, .. flags, "--format", "csv"])), corrected);
    }

    [Fact]
    public async Task They_agree_on_the_turbofan_engines_with_an_error_of_at_most_16()
    {
        string[] files = ["--history", Repository.PublicData("cmapss/train_FD001.txt.gz"), "--current", Repository.PublicData("cmapss/test_FD001.txt.gz")];
        string[] flags =
            ["--asset", "1", "--time", "2", "--conditions", "3,4,5", "--method", "similarity", "--horizon", "125", "--set", "similarity.window=30"];
        var rows = await AssertAgreeAsync(shared.Endpoint, Endpoint.NewName(), files, flags);
        var truth = await File.ReadAllLinesAsync(Repository.PublicData("cmapss/RUL_FD001.txt"), Token);
        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        var errors = rows.Select(row => row.Split(',')).Where(cells => cells[0] != "asset")
            .Select(cells => Number(cells[2]) - Math.Min(125, Number(truth[(int)Number(cells[0]) - 1])));
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 16);
    }

    public void Dispose() => folder.Dispose();

    private static string[] Sorted(ToolRun run) => [.. run.Succeeded().TrimEnd().Split('\n').Order(StringComparer.Ordinal)];

    private static async Task<string[]> RankAsync(Endpoint server, string fleet)
    {
        // The tool waits only 10 s for a ranking to catch up.
        await new TestFleet(server, fleet).RankAsync();
        return Sorted(await server.ToolAsync("rank", fleet, "--format", "csv"));
    }

    private static async Task<string[]> AssertAgreeAsync(Endpoint server, string fleet, string[] files, string[] flags)
    {
        var expected = Sorted(await ToolRun.OfAsync(["predict", .. files, .. flags, "--format", "csv"]));
        (await server.ToolAsync(["create", fleet, .. flags])).Succeeded();
        (await server.ToolAsync(["import", fleet, .. files])).Succeeded();
        (await server.ToolAsync("train", fleet)).Succeeded();
        Assert.Equal(expected, await RankAsync(server, fleet));
        return expected;
    }

    /// <summary>Two regimes, two signals, and some values missing.</summary>
    private string Csv(string name, int units, Func<int, int> upTo) => folder.Write(name, string.Join('\n', Enumerable.Range(1, units)
        .SelectMany(unit => Enumerable.Range(1, upTo(40 + (unit * 7 % 23))).Select(age =>
        {
            var (wear, load) = (Wear.At(age, 40 + (unit * 7 % 23)), (age + unit) % 2);
            return $"{unit},{age},{load},{wear + (5 * load)},{(age % 7 == 0 ? "" : 9 - (wear * wear))}";
        }))
        .Prepend("unit,cycle,load,heat,flow")));
}
