using System.CommandLine;
using Fleet.Cli.Flags;
using Fleet.Cli.Frame;
using Fleet.Cli.Output;
using Fleet.Contracts;
using Fleet.Files.Loading;
using Fleet.Prognostics;

namespace Fleet.Cli.Prognoses;

/// <summary><c>fleet predict</c>: trains on files and answers for each running asset, with no server.</summary>
internal sealed class PredictCommand : ICommand
{
    public Command Build(Terminal terminal)
    {
        var command = new Command("predict", "Predict the remaining life of running assets from files, with no server.");
        var inputs = new InputFlags(command);
        var definitionFlags = new DefinitionFlags(command);
        var asOf = new AsOfFlag(command);
        var format = new FormatFlag(command);
        command.SetAction((parsed, cancellation) =>
        {
            var paths = inputs.Read(parsed);
            if (paths.Current is [] && !(paths is { History: [], HasEvents: true }))
            {
                throw new UsageException("There is nothing to predict. Name the files of the running assets with --current.");
            }

            var (definition, options) = definitionFlags.Read(parsed);
            var now = asOf.Read(parsed, options.TimeZone);
            var fleet = InputFlags.Load(paths, definition, options, terminal, cancellation);
            AsOfFlag.Check(now, fleet.Definition);
            NoteUnit(fleet.Definition, terminal);
            var viewpoint = Viewpoint.Of(fleet.Definition, now ?? terminal.Clock.GetUtcNow().ToUnixTimeSeconds());
            var rows = Predict(Train(fleet, terminal, cancellation), fleet.Running, viewpoint, terminal, cancellation);
            var cells = rows.Select(row => row.Cells(fleet.Definition));
            ResultTable.Write(terminal.Out, format.Read(parsed), PrognosisRow.Columns(fleet.Definition), cells);
            return Task.CompletedTask;
        });
        return command;
    }

    private static void NoteUnit(FleetDefinition definition, Terminal terminal)
    {
        if ((definition.TimeUnit ?? (definition.TimeAxis == TimeAxis.Timestamp ? "days" : null)) is { } unit)
        {
            terminal.Note($"Remaining life is in {unit} from each asset's last reading.");
        }

        if (definition is { TimeAxis: TimeAxis.Usage, StaleAfter: not null })
        {
            terminal.Note("--stale-after has no effect, as time is usage and stands still while an asset is silent.");
        }
    }

    private static Model Train(LoadedFleet fleet, Terminal terminal, CancellationToken cancellation)
    {
        using var progress = terminal.Progress("Training");
        var model = Model.Train(fleet.Definition, fleet.Library, progress, cancellation);
        foreach (var note in model.Notes)
        {
            terminal.Note(note);
        }

        return model;
    }

    private static PrognosisRow[] Predict(
        Model model, IReadOnlyList<RunningAsset> assets, Viewpoint viewpoint, Terminal terminal, CancellationToken cancellation)
    {
        using var progress = terminal.Progress("Predicting");
        var rows = new PrognosisRow[assets.Count];
        var done = 0;
        Parallel.For(0, rows.Length, new ParallelOptions { CancellationToken = cancellation }, index =>
        {
            rows[index] = Predict(model, assets[index], viewpoint);
            progress.Report((double)Interlocked.Increment(ref done) / rows.Length);
        });
        return rows;
    }

    /// <summary>Files do not date a usage reading, so the last one counts as taken at the instant of the question.</summary>
    private static PrognosisRow Predict(Model model, RunningAsset asset, Viewpoint viewpoint)
    {
        var tracker = model.NewTracker();
        asset.Life.ByAge(model.Definition).ForEach(tracker.Observe);
        var outlook = Outlook.Of(asset.Life, tracker.Predict());
        return PrognosisRow.Of(asset.Name, outlook with { Usage = new(null, new(outlook.Label, outlook.Time, viewpoint.Instant)) }, viewpoint);
    }
}
