using System.Text.Json;

namespace Fleet.Cli.Tests.Evaluation;

public sealed class EvaluateCostsTests
{
    private static readonly string[] Costs = ["--planned-cost", "1", "--failure-cost", "10"];

    /// <summary>Twelve units that wear evenly to 100, in lives of 80 to 146.</summary>
    private static readonly string History = "unit,cycle,wear\n" + string.Concat(
        from unit in Enumerable.Range(0, 12)
        let life = 80 + (6 * unit)
        from cycle in Enumerable.Range(1, life)
        select FormattableString.Invariant($"u{unit},{cycle},{100.0 * cycle / life}\n"));

    [Fact]
    public async Task With_costs_the_policy_stands_beside_three_others()
    {
        var rows = Policies(await Evaluate([.. Costs, "--method", "wiener", "--threshold", "100", "--format", "json"]));

        Assert.Equal(["fleet", "run-to-failure", "fixed-age", "perfect-foresight"], rows.Keys);
        Assert.Equal(10.0 / 113, rows["run-to-failure"].GetProperty("cost_rate").GetDouble(), 12);
        Assert.Equal(1.0 / 113, rows["perfect-foresight"].GetProperty("cost_rate").GetDouble(), 12);
        Assert.Equal(0, rows["fleet"].GetProperty("failures").GetInt32());
        Assert.InRange(rows["fleet"].GetProperty("relative_cost").GetDouble(), 1, 1.1);
    }

    [Theory]
    [InlineData("--planned-cost 1", "Give both")]
    [InlineData("--period 5", "Give both")]
    [InlineData("--planned-cost 2 --failure-cost 1", "no less than the planned cost")]
    [InlineData("--planned-cost 1 --failure-cost 2 --period 0.0145", "at most 10,000 decisions")]
    public async Task Wrong_costs_or_periods_are_refused_with_the_remedy(string flags, string remedy)
    {
        var run = await Evaluate(flags.Split(' '));
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(remedy, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task On_FD001_the_policy_costs_little_more_than_perfect_foresight()
    {
        var history = Repository.PublicData("cmapss/train_FD001.txt.gz");
        string[] forest = ["--method", "forest", "--set", "forest.trees=24", "--folds", "2"];
        var rows = Policies(await ToolRun.Of(
            ["evaluate", "--history", history, .. Costs, "--period", "5", .. forest, "--format", "json"]));

        Assert.Equal(100.0 / 20_631, rows["perfect-foresight"].GetProperty("cost_rate").GetDouble(), 12);
        Assert.InRange(rows["fleet"].GetProperty("relative_cost").GetDouble(), 1, 1.07);
    }

    private static Task<ToolRun> Evaluate(string[] flags) => ToolRun.WithInput(History, ["evaluate", "--history", "-", .. flags]);

    private static Dictionary<string, JsonElement> Policies(ToolRun run) =>
        JsonSerializer.Deserialize<JsonElement[]>(run.Succeeded().Output)!
            .ToDictionary(row => row.GetProperty("policy").GetString()!);
}
