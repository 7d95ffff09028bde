using System.Globalization;
using System.Text.Json.Nodes;

namespace Fleet.Cli.Tests.Prognoses;

public sealed class LawFlagsTests : IDisposable
{
    private readonly TemporaryFolder folder = new();

    /// <summary>It has worn by 0.01 × load² for 20, and so has 80 of its 100 left.</summary>
    private string[] Predict =>
    [
        "predict", "--threshold", "100", "--current",
        folder.Write("current.csv", string.Join('\n', Enumerable.Range(1, 20).Select(time => $"a,{time},{time},10").Prepend("asset,time,wear,Load (kN)"))),
    ];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_law_finds_its_condition_among_the_columns_and_answers_for_another_load_with_its_evidence()
    {
        string[] law = ["--law", "k * load^n", "--parameter", "k=0.01,0.002", "--parameter", "n=2"];

        var run = (await ToolRun.Of([.. Predict, .. law, "--assume", "load=5", "--explain", "--format", "json"])).Succeeded();

        var row = JsonNode.Parse(run.Output)![0]!;
        Assert.Equal(320, (double)row["rul"]!, 10.0);
        Assert.Equal("Load (kN)=5", (string)row["assumes"]!);
        Assert.Equal(0.01, (double)row["evidence"]!["figures"]!.AsArray().Single(figure => (string)figure!["name"]! == "parameter.k")!["value"]!, 5e-4);
    }

    [Theory]
    [InlineData("parameter: {k: [0.01, 0.002], n: 2}")]
    [InlineData("parameter:\n  - k=0.01,0.002\n  - n=2")]
    [InlineData("parameter: k=0.01,0.002", "--parameter", "n=2")]
    [InlineData("parameter: {k: 5, n: 2}", "--parameter", "k=[0.01, 0.002]")]
    public async Task A_definition_file_states_parameters_as_the_flags_do(string yaml, params string[] flags)
    {
        var definition = folder.Write("fleet.yaml", $"law: k * load^n\n{yaml}");

        var expected = await ToolRun.Of([.. Predict, "--law", "k * load^n", "--parameter", "k=0.01,0.002", "--parameter", "n=2"]);

        Assert.Equal(expected.Succeeded().Output, (await ToolRun.Of([.. Predict, "--definition", definition, .. flags])).Succeeded().Output);
    }

    [Theory]
    [InlineData("-1", "load=5", "is no condition of the fleet")]
    [InlineData("load / 10", "load=0", "The law never reaches the threshold")]
    [InlineData("sqrt(load - 6)", "load=5", "The law has no finite value at")]
    public async Task A_question_that_no_asset_can_answer_fails_with_the_reason(string law, string assumed, string reason)
    {
        var run = await ToolRun.Of([.. Predict, "--signals", "wear", $"--law={law}", "--assume", assumed]);

        Assert.Equal((1, ""), (run.Code, run.Output));
        Assert.Contains(reason, run.Error);
    }

    [Theory]
    [InlineData("time", "time")]
    [InlineData("time", "t")]
    [InlineData("Runtime", "runtime")]
    public async Task A_law_that_names_the_time_is_told_to_write_age(string column, string name)
    {
        var current = folder.Write("timed.csv", $"asset,{column},wear\na,1,1\na,2,4\na,3,9");

        var run = await ToolRun.Of(["predict", "--current", current, "--time", column, "--threshold", "100", "--law", $"k * {name}"]);

        Assert.Equal("", run.Output);
        Assert.Contains("Write age", run.Error);
    }

    [Fact]
    public async Task A_list_in_a_setting_may_stand_in_square_brackets()
    {
        string[] filter = [.. Predict, "--signals", "wear", "--method", "particle-filter", "--format", "csv", "--set"];

        var run = (await ToolRun.Of([.. filter, "particle-filter.linear.rate=[1, 0.1]"])).Succeeded();

        Assert.Equal(80, double.Parse(run.Output.Split('\n')[1].Split(',')[2], CultureInfo.InvariantCulture), 8.0);
    }
}
