using System.Globalization;
using System.Text;

namespace Fleet.Cli.Tests.Prognoses;

public sealed class PredictCommandTests : IDisposable
{
    private static readonly string[] Samples = ["history", "events", "current"];
    private static readonly Lazy<Task<string[]>> Clean = new(() => PredictSamples(Path.Combine(Repository.Root, "samples")));

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("a byte-order mark")]
    [InlineData("UTF-16 and tabs")]
    [InlineData("semicolons and decimal commas")]
    [InlineData("a title and empty rows")]
    [InlineData("capitals and spaces in the header")]
    [InlineData("rows shuffled and repeated")]
    [InlineData("columns reversed")]
    public async Task The_samples_saved_in_another_way_give_the_same_prognoses(string way)
    {
        var clean = await Clean.Value;
        foreach (var name in Samples)
        {
            var lines = await File.ReadAllLinesAsync(
                Path.Combine(Repository.Root, "samples", $"{name}.csv"), TestContext.Current.CancellationToken);
            var encoding = way == "UTF-16 and tabs" ? Encoding.Unicode : new UTF8Encoding(way == "a byte-order mark");
            await File.WriteAllLinesAsync(
                folder.PathOf($"{name}.csv"), Respell(lines, way), encoding, TestContext.Current.CancellationToken);
        }

        Assert.Equal(6, clean.Length);
        Assert.Equal(clean.Order(), (await PredictSamples(folder.Path)).Order());
    }

    [Fact]
    public async Task Assets_keep_their_order_and_a_bad_row_or_a_NaN_gets_one_message()
    {
        var run = await Predict("asset,time,x\nz,1,2\n007,1,NaN\nz,2,oops\nm,3,4\n");

        Assert.Equal("asset,time,rul,lower,upper,safe,status", run.Lines[0]);
        Assert.Equal(["z,1", "007,1", "m,3"], run.Lines.Skip(1).Select(line => string.Join(',', line.Split(',')[..2])));
        Assert.Single(run.Error.Split('\n'), line => line.Contains("stdin, line 3: 'NaN'"));
        Assert.Single(run.Error.Split('\n'), line => line.Contains("stdin, line 4: 'oops'"));
        Assert.Contains("Current: 4 rows: 3 read, 0 repeated, 1 rejected.", run.Error);
    }

    [Fact]
    public async Task Flags_win_over_the_definition_file()
    {
        var definition = folder.Write("fleet.yaml", "horizon: 0.25\nmethod: magic\n");

        var run = await Predict("asset,time,x\na,1,2\n", "--definition", definition);

        Assert.Equal("0.25", run.Lines[1].Split(',')[4]);
    }

    [Fact]
    public async Task Timestamps_give_remaining_life_in_the_stated_unit_with_dates_and_staleness()
    {
        var lives = Enumerable.Range(0, 6).Select(life => $"h{life},2023-05-01,1\nh{life},2023-05-{20 + life},9\n");
        var history = folder.Write("dated.csv", "asset,time,x\n" + string.Concat(lives));
        const string Current = "asset,time,x\nquiet,2024-01-01,1\nquiet,2024-01-05,2\nheard,2024-01-06,1\nheard,2024-01-10,2\n";
        string[] flags = ["predict", "--history", history, "--current", "-", "--method", "survival", "--format", "csv"];

        var days = await ToolRun.WithInput(Current, [.. flags, "--stale-after", "3", "--as-of", "2024-01-11"]);
        var hours = await ToolRun.WithInput(Current, [.. flags, "--time-unit", "hours"]);

        var (quiet, heard) = (days.Succeeded().Lines[1].Split(','), days.Lines[2].Split(','));
        var rul = double.Parse(heard[2], CultureInfo.InvariantCulture);
        Assert.Equal(("stale", "ok", "2024-01-10T00:00:00Z"), (quiet[6], heard[6], heard[1]));
        Assert.InRange(rul, 15, 20);
        Assert.Equal(24 * rul, double.Parse(hours.Lines[2].Split(',')[2], CultureInfo.InvariantCulture), 0.01);
        Assert.Equal(
            new DateTimeOffset(2024, 1, 10, 0, 0, 0, TimeSpan.Zero).AddDays(rul),
            DateTimeOffset.Parse(heard[7], CultureInfo.InvariantCulture),
            TimeSpan.FromSeconds(1));
        Assert.Contains("in days", days.Error);
    }

    private static IEnumerable<string> Respell(string[] lines, string way)
    {
        string[] twice = [.. lines[1..], .. lines[1..]];
        new Random(1).Shuffle(twice);
        return way switch
        {
            "UTF-16 and tabs" => lines.Select(line => line.Replace(',', '\t')),
            "semicolons and decimal commas" => lines.Select(line => line.Replace(',', ';').Replace('.', ',')),
            "a title and empty rows" => ["Crack log, rig 2", "", .. lines[..3], ",,", .. lines[3..], ""],
            "capitals and spaces in the header" => [lines[0].ToUpperInvariant().Replace(",", " , "), .. lines[1..]],
            "rows shuffled and repeated" => [lines[0], .. twice],
            "columns reversed" => lines.Select(line => string.Join(',', line.Split(',').Reverse())),
            _ => lines,
        };
    }

    private static async Task<string[]> PredictSamples(string path)
    {
        var files = Samples.SelectMany(name => new[] { $"--{name}", Path.Combine(path, $"{name}.csv") });
        return (await ToolRun.Of(["predict", .. files, "--method", "similarity", "--format", "csv"])).Succeeded().Lines;
    }

    private async Task<ToolRun> Predict(string current, params string[] flags)
    {
        var history = folder.Write("history.csv", "asset,time,x\na,1,1\na,9,7\nb,1,2\nb,12,8\nc,1,1\nc,14,6\n");
        string[] arguments = ["predict", "--history", history, "--current", "-", "--method", "survival", "--format", "csv"];
        return (await ToolRun.WithInput(current, [.. arguments, .. flags])).Succeeded();
    }
}
