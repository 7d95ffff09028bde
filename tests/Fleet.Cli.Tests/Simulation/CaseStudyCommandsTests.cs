using System.Globalization;
using System.Text.Json;
using Fleet.Cli.Frame;
using Fleet.Studies.Reproduction;
using Fleet.Studies.Simulation;

namespace Fleet.Cli.Tests.Simulation;

public sealed class CaseStudyCommandsTests
{
    public static TheoryData<string> Cases => [.. CaseStudies.All.Select(study => study.Name)];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Predict_reads_a_simulated_folder_as_it_is(string name)
    {
        using var folder = new TemporaryFolder();
        await Succeed("simulate", name, "--lives", "4", "--running", "3", "--output", folder.Path);

        var (output, notes) = await Predict(folder, "survival");

        var truth = await File.ReadAllTextAsync(folder.PathOf("truth.csv"), TestContext.Current.CancellationToken);
        Assert.Contains("4 lives taken as failed and 0 as censored", notes, StringComparison.Ordinal);
        Assert.Equal(3, Rows(truth).Count);
        Assert.Equal(Rows(truth).Select(row => (row[0], row[1])), Rows(output).Select(row => (row[0], row[1])));
    }

    [Fact]
    public async Task The_true_remaining_lives_are_those_of_the_running_assets()
    {
        using var folder = new TemporaryFolder();
        await Succeed("simulate", "blade-creep", "--lives", "20", "--running", "60", "--output", folder.Path);

        var predicted = Rows((await Predict(folder, "particle-filter")).Output);

        var truth = Rows(await File.ReadAllTextAsync(folder.PathOf("truth.csv"), TestContext.Current.CancellationToken));
        var covered = predicted.Where((row, at) =>
            Number(row[3]) <= Number(truth[at][2]) && Number(truth[at][2]) <= Number(row[4]));
        Assert.InRange(covered.Count(), 48, 60);
    }

    [Fact]
    public async Task The_history_on_standard_output_ends_each_life_with_a_failure_flag()
    {
        var rows = Rows((await Succeed("simulate", "crack", "--lives", "3", "--seed", "7")).Output);

        var ends = new CrackCase().Lives(3, seed: 7).Select(life => (life.Id.Asset, life.End));
        Assert.Equal(ends, rows.Where(row => row[3] == "1").Select(row => (row[0], Number(row[1]))));
    }

    [Fact]
    public async Task Simulating_never_overwrites_a_file()
    {
        using var folder = new TemporaryFolder();
        var real = folder.Write("current.csv", "real data");

        var (code, _, error) = await Run("simulate", "crack", "--output", folder.Path);

        Assert.Equal(Tool.Failure, code);
        Assert.Contains("current.csv exists already", error, StringComparison.Ordinal);
        Assert.Equal([real], Directory.GetFiles(folder.Path));
        Assert.Equal("real data", await File.ReadAllTextAsync(real, TestContext.Current.CancellationToken));
    }

    [Theory]
    [InlineData("simulate", "Name a case: crack")]
    [InlineData("simulate rust", "There is no case 'rust'")]
    [InlineData("simulate crack --lives 0", "from 1 to 1000000")]
    [InlineData("simulate crack --running 5", "Give --output")]
    [InlineData("reproduce rust", "There is no case 'rust'")]
    [InlineData("reproduce crack --seeds many", "must be a whole number")]
    public async Task Wrong_usage_gets_its_remedy(string arguments, string expected)
    {
        var (code, output, error) = await Run(arguments.Split(' '));

        Assert.Equal((Tool.WrongUsage, ""), (code, output));
        Assert.Contains(expected, error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Reproduce_sets_the_published_figure_beside_ours()
    {
        using var json = JsonDocument.Parse((await Succeed("reproduce", "choke-valve", "--seeds", "1", "--format", "json")).Output);

        var row = json.RootElement.EnumerateArray().Single(one =>
            one.GetProperty("experiment").GetString() == new ChokeValveExperiment().Title
            && one.GetProperty("figure").GetString() == "monotonicity by model 1");
        Assert.Equal(0.847, row.GetProperty("published").GetDouble());
        Assert.InRange(row.GetProperty("ours").GetDouble(), 0.8, 0.9);
        Assert.Equal(JsonValueKind.Null, row.GetProperty("spread").ValueKind);
    }

    [Fact]
    public void Every_experiment_belongs_to_a_case() =>
        Assert.All(Experiments.All, experiment => Assert.NotNull(CaseStudies.Find(experiment.Case)));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static List<string[]> Rows(string csv) =>
        [.. csv.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(','))];

    private static Task<(string Output, string Notes)> Predict(TemporaryFolder folder, string method) => Succeed(
        "predict", "--method", method, "--format", "csv",
        "--definition", folder.PathOf("fleet.yaml"), "--history", folder.PathOf("history.csv"),
        "--events", folder.PathOf("events.csv"), "--current", folder.PathOf("current.csv"));

    private static async Task<(string Output, string Notes)> Succeed(params string[] arguments)
    {
        var (code, output, error) = await Run(arguments);
        Assert.True(code == 0, error);
        return (output, error);
    }

    private static async Task<(int Code, string Output, string Error)> Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var code = await Tool.RunAsync(arguments, new Terminal(output, error), TestContext.Current.CancellationToken);
        return (code, output.ToString(), error.ToString());
    }
}
