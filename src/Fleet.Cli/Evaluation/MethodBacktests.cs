using Fleet.Cli.Frame;
using Fleet.Cli.Output;
using Fleet.Files.Loading;
using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Planning;

namespace Fleet.Cli.Evaluation;

/// <summary>The backtests of <c>fleet evaluate</c>: each method in turn on the same folds, with notes and progress.</summary>
internal sealed class MethodBacktests(string[] methods, int folds, Terminal terminal, CancellationToken cancellation)
{
    public const int UsualDecisions = 50;

    private const int MostDecisions = 10_000;

    public List<(string Method, Backtest Backtest)> Score(LoadedFleet fleet, int cuts)
    {
        var grid = TimeGrid.For(fleet.Library, cuts);
        terminal.Note(
            $"Holding out whole lives in {Split(fleet).Count} folds, and scoring those that failed "
            + $"at every {ResultTable.Readable(grid.Step)} of age.");
        var results = RunEach(fleet, (definition, job) => Backtest.Run(definition, fleet.Library, job, folds, grid));
        foreach (var (method, backtest) in results.Where(result => result.Result.Unanswered > 0))
        {
            terminal.Note($"{method} had no answer at {backtest.Unanswered} cuts, which its figures leave out.");
        }

        return results.Exists(result => result.Result.Scored.Count > 0) ? results : throw NothingScored();
    }

    /// <summary>The rows of <see cref="PolicyTable"/>.</summary>
    public IEnumerable<object?[]> Decide(LoadedFleet fleet, Costs costs, double? period)
    {
        var split = Split(fleet);
        var shortest = fleet.Library.Where(life => life.Failed).Max(life => life.End) / MostDecisions;
        var step = period ?? Math.Max(shortest, TimeGrid.For(fleet.Library, UsualDecisions).Step);
        if (!(step > 0 && step >= shortest && double.IsFinite(step)))
        {
            throw new UsageException(
                $"--period must be at least {ResultTable.Readable(shortest)}, for at most {MostDecisions:N0} decisions a life.");
        }

        terminal.Note(
            $"Holding out whole lives in {split.Count} folds, and deciding at every {ResultTable.Readable(step)} of age.");
        if (fleet.Library.Count(life => !life.Failed) is var removed and > 0)
        {
            terminal.Note($"Censored lives, which train the method and are in no cost, as their end is not known: {removed:N0}.");
        }

        var backtest = new PolicyBacktest(split, costs, step);
        var results = RunEach(fleet, backtest.ByPrognosis);
        return results.Count > 0 ? PolicyTable.Rows(backtest, costs, results) : throw NothingScored();
    }

    private static FleetException NothingScored() =>
        new("Nothing could be scored. A backtest needs lives with readings before their failure.");

    private IReadOnlyList<Fold> Split(LoadedFleet fleet) =>
        fleet.Library.Count(life => life.Failed) is var failures && failures < 2
        ? throw new FleetException($"A backtest needs at least 2 lives that failed, and the history has {failures}. Add more.")
        : Fold.Split(fleet.Library, folds);

    /// <summary>A method that lacks a need is named and left out, so that the others are still compared.</summary>
    private List<(string Method, T Result)> RunEach<T>(LoadedFleet fleet, Func<FleetDefinition, TrainingJob, T> run)
    {
        var results = new List<(string, T)>();
        foreach (var (index, method) in methods.Index())
        {
            using var progress = terminal.Progress($"Backtesting {method} ({index + 1} of {methods.Length})");
            try
            {
                var definition = fleet.Definition with { Method = method };
                DefinitionRules.Demand(definition);
                results.Add((method, run(definition, new TrainingJob(progress.Report, cancellation))));
            }
            catch (FleetException error) when (methods.Length > 1)
            {
                terminal.Note($"Left out {method}. {error.Message}");
            }
        }

        return results;
    }
}
