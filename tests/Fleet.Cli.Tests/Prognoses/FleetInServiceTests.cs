using System.Globalization;
using System.Text.Json;

namespace Fleet.Cli.Tests.Prognoses;

public sealed class FleetInServiceTests : IDisposable
{
    private const string Ages = "asset,time\nnew,0\nold,80\n";

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_probability_is_that_of_the_law_which_made_the_lifetimes()
    {
        var run = (await Predict("--lifetimes", Lifetimes(), "--current", folder.Write("current.csv", Ages), "--within", "30", "--format", "csv")).Succeeded();

        Assert.Equal("asset,time,rul,lower,upper,safe,status,probability", run.Lines[0]);
        Assert.Equal(1 - Survival(30), Last(run.Lines[1]), 0.01);
        Assert.Equal(1 - (Survival(110) / Survival(80)), Last(run.Lines[2]), 0.02);
    }

    [Fact]
    public async Task An_asset_of_a_register_ages_up_to_now_and_a_date_asks_the_same_as_a_time()
    {
        var register = folder.Write("register.csv", "asset,installed\nold,2024-01-01\n");
        string[] flags = ["--lifetimes", Lifetimes(), "--register", register, "--as-of", "2024-03-21", "--stale-after", "1", "--format", "csv"];

        var within = (await Predict([.. flags, "--within", "30"])).Succeeded().Lines[1];
        var by = (await Predict([.. flags, "--by", "2024-04-20"])).Succeeded().Lines[1];

        Assert.StartsWith("old,2024-03-21T00:00:00Z,", within);
        Assert.DoesNotContain("stale", within);
        Assert.Equal(1 - (Survival(110) / Survival(80)), Last(within), 0.02);
        Assert.Equal(within, by);
    }

    [Fact]
    public async Task Where_few_have_failed_a_table_leads_with_the_chance_of_failure_and_CSV_stays_as_it_is()
    {
        string[] flags = ["--lifetimes", Lifetimes(watched: 35), "--current", folder.Write("current.csv", "asset,time\nnew,0\nold,20\n")];

        var table = (await Predict(flags)).Succeeded();
        var csv = (await Predict([.. flags, "--format", "csv"])).Succeeded();

        Assert.Equal(["asset", "probability", "time"], table.Lines[0].Split(' ', StringSplitOptions.RemoveEmptyEntries)[..3]);
        Assert.StartsWith("old", table.Lines[1]);
        Assert.Contains("The probability is that of a failure within", table.Error);
        Assert.Single(table.Error.Split('\n'), line => line.Contains("extrapolation"));
        Assert.Equal("asset,time,rul,lower,upper,safe,status", csv.Lines[0]);
        Assert.StartsWith("new", csv.Lines[1]);
    }

    [Theory]
    [InlineData("0 or more", "--within", "-1")]
    [InlineData("Leave one of them out", "--within", "1", "--by", "2030-01-01")]
    [InlineData("--usage-rate", "--by", "2030-01-01")]
    [InlineData("horizon of 10", "--within", "11", "--horizon", "10")]
    public async Task A_question_that_has_no_answer_is_refused(string message, params string[] flags)
    {
        var run = await Predict(["--lifetimes", Lifetimes(), "--current", folder.Write("current.csv", Ages), .. flags]);

        Assert.Equal(2, run.Code);
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public async Task Lifetimes_need_running_assets_with_ages()
    {
        Assert.Contains("--current or --register", (await Predict("--lifetimes", Lifetimes())).Error);

        var undated = folder.Write("register.csv", "asset,maker\na,A\n");
        Assert.Contains("no asset in service", (await Predict("--lifetimes", Lifetimes(), "--register", undated)).Error);
    }

    [Fact]
    public async Task An_inspection_says_what_a_register_and_lifetimes_hold_and_counts_each_row_once()
    {
        var register = folder.Write("register.csv", "asset,installed,failed,maker\na,2024-01-01,2024-02-01,A\nb,2024-01-01,,B\nb,2024-01-01,,B\nc,soon,,A\n");

        var run = (await ToolRun.Of("inspect", "--register", register, "--lifetimes", Lifetimes(), "--format", "json")).Succeeded();

        using var report = JsonDocument.Parse(run.Output);
        var files = report.RootElement.GetProperty("files");
        Assert.Equal(["a row for each life", "400", "400", "0", "0", "'failed' says which lives failed (--failure-flag)", ""], Cells(files[0]));
        Assert.Equal(["a row for each asset", "4", "2", "1", "1", "'installed' is the installation; 'failed' is the failure", "'maker'"], Cells(files[1]));

        static IEnumerable<string> Cells(JsonElement file) =>
            "layout rows read repeated rejected lives attributes".Split(' ').Select(key => file.GetProperty(key).ToString());
    }

    private static Task<ToolRun> Predict(params string[] flags) => ToolRun.Of(["predict", "--method", "survival", .. flags]);

    /// <summary>Of a Weibull law with the shape 3 and the scale 100.</summary>
    private static double Survival(double age) => Math.Exp(-Math.Pow(age / 100, 3));

    private static double Last(string line) => double.Parse(line.Split(',')[^1], CultureInfo.InvariantCulture);

    /// <summary>Evenly spaced quantiles of that law.</summary>
    private string Lifetimes(double watched = 1000)
    {
        var ages = Enumerable.Range(0, 400).Select(index => 100 * Math.Cbrt(-Math.Log((index + 0.5) / 400)));
        return folder.Write(
            "lifetimes.csv",
            "age,failed\n" + string.Concat(ages.Select(age => FormattableString.Invariant($"{Math.Min(age, watched)},{(age < watched ? 1 : 0)}\n"))));
    }
}
