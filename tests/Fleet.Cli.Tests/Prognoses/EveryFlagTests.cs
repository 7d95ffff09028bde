using Fleet.Files.Definitions;
using Fleet.Files.Formats;

namespace Fleet.Cli.Tests.Prognoses;

/// <summary>On files of any kind, a flag changes the answer, or is refused, or gets a warning.</summary>
public sealed class EveryFlagTests : IDisposable
{
    /// <summary>For each flag, values that differ from what would be guessed for any of the files below.</summary>
    private static readonly Dictionary<string, string[]> Values = new()
    {
        ["signals"] = ["load"],
        ["conditions"] = ["load"],
        ["indicator"] = ["load"],
        ["threshold"] = ["3"],
        ["direction"] = ["falling"],
        ["method"] = ["drift"],
        ["horizon"] = ["2"],
        ["confidence"] = ["0.5"],
        ["risk"] = ["0.4"],
        ["attributes"] = ["absent"],
        ["law"] = ["0.01"],
        ["parameter"] = ["k=1"],
        ["time-unit"] = ["weeks"],
        ["stale-after"] = ["1"],
        ["usage-rate"] = ["3"],
        ["planned-cost"] = ["1"],
        ["failure-cost"] = ["9"],
        ["observed-from"] = ["2020-04-01"],
        ["survivors"] = ["ignore"],
        ["after-failure"] = ["repaired"],
        ["running"] = ["absent > 1", "load > 1"],
        ["downsampling"] = ["on"],
        ["asset"] = ["absent", "asset,crew", "none"],
        ["asset-pattern"] = ["(absent)", "(read|log|register)"],
        ["time"] = ["absent", "none"],
        ["date"] = ["absent"],
        ["life"] = ["absent", "crew"],
        ["failure-flag"] = ["absent"],
        ["event-time"] = ["absent"],
        ["event"] = ["absent", "crew"],
        ["event-word"] = ["absent=failed", "overhaul=failed"],
        ["skip"] = ["absent=1", "crew=absent", "crew=red"],
        ["event-id"] = ["absent", "crew"],
        ["event-end"] = ["absent", "crew"],
        ["component"] = ["absent", "crew"],
        ["cause"] = ["absent", "crew"],
        ["layout"] = ["columns"],
        ["tag"] = ["crew"],
        ["value"] = ["load"],
        ["tag-separator"] = ["."],
        ["header"] = ["2"],
        ["sheet"] = ["Data"],
        ["delimiter"] = ["bar"],
        ["decimal"] = ["comma"],
        ["missing"] = ["-9999"],
        ["encoding"] = ["gbk"],
        ["time-format"] = ["unix"],
        ["date-order"] = ["mdy"],
        ["time-zone"] = ["Asia/Tokyo"],
        ["stray-times"] = ["keep"],
        ["align"] = ["5"],
        ["resample"] = ["5", "file"],
        ["summary"] = ["max"],
    };

    private readonly TemporaryFolder folder = new();

    public static TheoryData<string> Fleets => ["log", "readings", "register"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_flag_has_a_case() =>
        Assert.Empty(ReadOptions.All.Concat(DefinitionText.Fields).Select(option => option.Name).Except(Values.Keys));

    [Theory]
    [MemberData(nameof(Fleets))]
    public async Task No_flag_is_passed_over_in_silence(string fleet)
    {
        var definition = Write("fleet.yaml", $"method: {(fleet == "readings" ? "wiener" : "survival")}", "survivors: count");
        string[] command = ["predict", .. Files(fleet), "--definition", definition, "--format", "csv"];
        var plain = (await ToolRun.Of(command)).Succeeded();
        var silent = new List<string>();
        foreach (var (flag, value) in Values.SelectMany(flag => flag.Value, (flag, value) => ($"--{flag.Key}", value)))
        {
            var run = await ToolRun.Of([.. command, flag, value]);
            var isTold = run.Error.Split('\n').Except(plain.Error.Split('\n')).Any(line => line.Contains(flag) || line.Contains($" in {value} "));
            silent.AddRange(run.Code == 0 && run.Output == plain.Output && !isTold ? [$"{flag} {value}"] : []);
        }

        Assert.DoesNotContain("Warning", plain.Error);
        Assert.True(silent.Count == 0, string.Join("; ", silent));
    }

    [Theory]
    [InlineData("wiener", true)]
    [InlineData("auto", true)]
    [InlineData("similarity", false)]
    [InlineData("fusion", false)]
    public async Task A_setting_of_a_method_that_does_not_run_gets_a_warning(string method, bool warns)
    {
        var run = (await ToolRun.Of(["predict", .. Files("readings"), "--method", method, "--set", "similarity.window=3"])).Succeeded();

        Assert.Equal(warns, run.Error.Contains("--set similarity.window has no effect"));
    }

    [Theory]
    [InlineData("--conditions", "load", true)]
    [InlineData("--running", "load > -1000", false)]
    public async Task Loads_are_spoken_of_only_to_a_user_who_names_a_condition(string flag, string value, bool isTold)
    {
        var run = (await ToolRun.Of(["predict", .. Files("readings"), "--method", "survival", flag, value])).Succeeded();

        Assert.Equal(isTold, run.Error.Contains("No effect of the conditions"));
    }

    [Fact]
    public async Task Flags_that_are_used_get_no_warning()
    {
        string[] flags =
        [
            "--asset", "asset", "--event-time", "date", "--event", "type", "--event-word", "Overhaul=installed", "--event-word", "breakdown=failed",
            "--skip", "crew=red", "--delimiter", "comma", "--time-zone", "Europe/Berlin", "--component", "none",
        ];

        Assert.DoesNotContain("Warning", (await ToolRun.Of(["predict", .. Files("log"), .. flags])).Succeeded().Error);
    }

    private static string Day(int day) => $"{new DateOnly(2020, 1, 1).AddDays(day):yyyy-MM-dd}";

    /// <summary>With a mark of its encoding, so that another is of no use.</summary>
    private string Write(string name, params IEnumerable<string> lines)
    {
        folder.Write(name, $"\uFEFF{string.Join('\n', lines)}\n");
        return folder.PathOf(name);
    }

    private string[] Files(string fleet)
    {
        var assets = Enumerable.Range(1, 12).ToList();
        string[] crews = ["red", "blue", "green"];
        var orders = assets.SelectMany(_ => Enumerable.Range(0, 5), (asset, turn) =>
            $"p{asset},{Day((turn * (80 + (7 * asset))) + (turn * turn % 3 * 20))},{(turn % 3 == 0 ? "overhaul" : "breakdown")},{crews[(asset + turn) % 3]}");
        var dates = assets.Select(asset => $"p{asset},{Day(asset)},{(asset % 3 > 0 ? Day(60 * asset) : "")},{crews[asset % 2]}");
        return fleet switch
        {
            "log" => ["--events", Write("log.csv", orders.Prepend("asset,date,type,crew")), "--as-of", "2022-01-01"],
            "register" => ["--register", Write("register.csv", dates.Prepend("asset,installed,failed,crew")), "--as-of", "2022-01-01"],
            _ => ["--history", Write("past.csv", Readings("h", asset => 8 + asset)), "--current", Write("now.csv", Readings("c", asset => 2 + (asset / 2)))],
        };

        IEnumerable<string> Readings(string prefix, Func<int, int> length) => assets
            .SelectMany(asset => Enumerable.Range(1, length(asset)), (asset, time) => FormattableString.Invariant(
                $"{prefix}{asset},{10 * time},{(time * 0.37) + (time * asset % 3 * 0.01):F2},{time * asset % 7},{crews[(asset + time) % 3]}"))
            .Prepend("asset,time,wear,load,crew");
    }
}
