using Fleet.Cli.Frame;
using Fleet.Cli.Output;
using Fleet.V1;

namespace Fleet.Cli.Models;

/// <summary>Models as rows of results.</summary>
internal static class ModelTable
{
    private static readonly string[] Columns =
    [
        "version", "state", "trained", "method", "failed_lives", "removed_lives",
        "backtest_rmse", "backtest_coverage", "live_lives", "live_rmse", "live_coverage",
        "running_lives", "backtest_expected", "backtest_actual", "backtest_caught", "live_expected", "live_actual",
    ];

    /// <summary>A table has no room for all columns. It scores by the lives that failed, unless those are the unlucky few.</summary>
    private static readonly int[] ByFailedLives = [.. Enumerable.Range(0, 11)];
    private static readonly int[] ByCounts = [0, 1, 2, 3, 4, 5, 11, 12, 13, 14, 15, 16];

    public static void Write(Terminal terminal, OutputFormat format, IReadOnlyList<Model> models)
    {
        var shown = format != OutputFormat.Table ? [.. Enumerable.Range(0, Columns.Length)]
            : models.Any(model => model.Live && model.RestsOnSurvivors) ? ByCounts
            : ByFailedLives;
        T[] Shown<T>(T[] row) => Array.ConvertAll(shown, column => row[column]);
        ResultTable.Write(terminal.Out, format, Shown(Columns), models.Select(Cells).Select(Shown));
        foreach (var model in models.Where(model => model.Live && model.Caveat.Length > 0))
        {
            terminal.Note(model.Caveat);
        }

        foreach (var model in models.Where(model => model.Live && model.DriftWarning.Length > 0))
        {
            terminal.Note($"Warning: {model.DriftWarning}");
        }
    }

    private static object?[] Cells(Model model) =>
    [
        model.Version,
        model.Pinned ? "pinned" : model.Live ? "live" : "kept",
        Cell.Instant(model.CreateTime),
        model.Method,
        model.FailedLifeCount,
        model.RemovedLifeCount,
        model.Backtest?.Rmse,
        model.Backtest?.Coverage,
        model.LiveScore?.LifeCount,
        model.LiveScore?.Rmse,
        model.LiveScore?.Coverage,
        model.RunningLifeCount,
        model.BacktestWarnings?.Expected,
        model.BacktestWarnings?.Actual,
        model.BacktestWarnings?.Caught,
        model.LiveWarnings?.Expected,
        model.LiveWarnings?.Actual,
    ];
}
