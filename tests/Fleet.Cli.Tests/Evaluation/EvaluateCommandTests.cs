using System.Globalization;
using System.Text.Json;

namespace Fleet.Cli.Tests.Evaluation;

public sealed class EvaluateCommandTests
{
    /// <summary>Eight units that wear evenly to 100, in lives of 80 to 122, read at every second cycle.</summary>
    private static readonly string History = "unit,cycle,wear\n" + string.Concat(
        from unit in Enumerable.Range(0, 8)
        let life = 80 + (6 * unit)
        from cycle in Enumerable.Range(1, life / 2).Select(step => 2 * step)
        select FormattableString.Invariant($"u{unit},{cycle},{100.0 * cycle / life}\n"));

    [Fact]
    public async Task The_method_stands_beside_age_alone_overall_and_in_each_stage()
    {
        var run = (await Evaluate("--method", "wiener", "--format", "json")).Succeeded();
        var rows = JsonSerializer.Deserialize<JsonElement[]>(run.Output)!;

        Assert.Equal(
            "wiener all,survival all,wiener early,survival early,wiener middle,survival middle,wiener late,survival late",
            string.Join(',', rows.Select(row => $"{row.GetProperty("method")} {row.GetProperty("stage")}")));
        Assert.Equal(8, rows[0].GetProperty("lives").GetInt32());
        Assert.True(rows[0].GetProperty("rmse").GetDouble() < rows[1].GetProperty("rmse").GetDouble() / 2);
    }

    [Fact]
    public async Task The_overall_error_is_that_of_the_prognoses_listed()
    {
        static double Cell(string line, int column) => double.Parse(line.Split(',')[column], CultureInfo.InvariantCulture);
        var each = (await Evaluate("--methods", "survival", "--show", "prognoses", "--format", "csv")).Succeeded().Lines;
        var overall = (await Evaluate("--methods", "survival", "--format", "csv")).Succeeded().Lines;

        Assert.Equal("method,life,age,truth,rul,lower,upper,safe", each[0]);
        Assert.StartsWith("survival,u0,10,70,", each[1], StringComparison.Ordinal);
        Assert.Equal(Math.Sqrt(each[1..].Average(line => Math.Pow(Cell(line, 4) - Cell(line, 3), 2))), Cell(overall[1], 4), 9);
    }

    [Fact]
    public async Task A_table_by_life_has_the_main_metrics_unless_all_are_asked_for()
    {
        var main = (await Evaluate("--methods", "survival", "--show", "lives")).Succeeded().Lines;
        var all = (await Evaluate("--methods", "survival", "--all-metrics")).Succeeded().Lines;

        Assert.Equal(9, main.Length);
        Assert.DoesNotContain("tweb", main[0], StringComparison.Ordinal);
        Assert.Contains("tweb", all[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null, 9)]
    [InlineData("10", 8)]
    public async Task A_short_life_is_scored_or_else_named_as_left_out(string? cuts, int lives)
    {
        string[] flags = ["evaluate", "--history", "-", "--methods", "survival", "--format", "csv", .. cuts is null ? [] : new[] { "--cuts", cuts }];
        var run = (await ToolRun.WithInput(History + "short,2,40\nshort,4,70\nshort,6,100\n", flags)).Succeeded();

        Assert.StartsWith($"survival,all,{lives},", run.Lines[1], StringComparison.Ordinal);
        Assert.Equal(lives == 8, run.Error.Contains("not scored: 1.", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_fleet_in_service_is_judged_by_expected_against_actual_failures()
    {
        // Even quantiles of an exponential law of mean 1,000, watched to 100: 38 of 400 fail.
        var ends = Enumerable.Range(0, 400).Select(rank => -1000 * Math.Log(1 - ((rank + 0.5) / 400)));
        var table = "hours,failed\n" + string.Concat(ends.Select(end => FormattableString.Invariant($"{Math.Min(end, 100)},{(end < 100 ? 1 : 0)}\n")));
        var lines = (await ToolRun.WithInput(table, ["evaluate", "--lifetimes", "-", "--show", "warnings", "--format", "csv"])).Succeeded().Lines;

        Assert.Contains("expected  actual", (await ToolRun.WithInput(table, ["evaluate", "--lifetimes", "-"])).Output, StringComparison.Ordinal);
        Assert.StartsWith("method,stage,", (await ToolRun.WithInput(table, ["evaluate", "--lifetimes", "-", "--format", "csv"])).Output);
        Assert.Equal("method,expected,actual,auc,top,precision,recall", lines[0]);
        Assert.Equal("38", lines[1].Split(',')[2]);
        Assert.Equal(38, double.Parse(lines[1].Split(',')[1], CultureInfo.InvariantCulture), 2.0);
    }

    [Theory]
    [InlineData("--within", "0", 2, "--within must be at least")]
    [InlineData("--methods", "wiener,oracle", 2, "There is no method 'oracle'")]
    [InlineData("--folds", "1", 2, "--folds must be a whole number from 2")]
    [InlineData("--ended", "removed", 1, "at least 2 lives that failed")]
    public async Task What_cannot_be_done_is_refused_with_the_cause(string flag, string value, int code, string cause)
    {
        var run = await Evaluate(flag, value);

        Assert.Equal((code, ""), (run.Code, run.Output));
        Assert.Contains(cause, run.Error, StringComparison.Ordinal);
    }

    private static Task<ToolRun> Evaluate(params string[] flags) =>
        ToolRun.WithInput(History, ["evaluate", "--history", "-", .. flags]);
}
