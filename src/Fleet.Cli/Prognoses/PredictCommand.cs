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
        var questionFlags = new QuestionFlags(command);
        var format = new FormatFlag(command);
        command.SetAction((parsed, cancellation) =>
        {
            var paths = inputs.Read(parsed);
            if (paths is { Current: [], Register: [] } and not { History: [], HasEvents: true })
            {
                throw new UsageException("There is nothing to predict. Name the files of the running assets with --current or --register.");
            }

            var (definition, options) = definitionFlags.Read(parsed);
            var (asOf, within, by) = questionFlags.Read(parsed, options.TimeZone);
            var now = asOf ?? terminal.Clock.GetUtcNow().ToUnixTimeSeconds();
            var fleet = InputFlags.Load(paths, definition, options, terminal, cancellation, now);
            AsOfFlag.Check(asOf, fleet.Definition);
            var viewpoint = Viewpoint.Of(fleet.Definition, now);
            within = by is { } date ? TimeUntil(date, viewpoint) : within;
            if (within > fleet.Definition.Horizon)
            {
                throw new UsageException($"The fleet looks no further than its horizon of {fleet.Definition.Horizon}. Ask for that or less, or raise it.");
            }

            if (fleet.Running is [] && paths is { Current: [], HasEvents: false })
            {
                throw new FleetException(
                    "The register has no asset in service. Give it a column 'installed' with dates, or give the assets' ages with --current.");
            }

            NoteUnit(fleet.Definition, terminal);
            var model = Train(fleet, terminal, cancellation);
            var leadsWithChance = model.IsExtrapolated && format.Read(parsed) == OutputFormat.Table && (within ?? model.UsualWindow) is not null;
            if (leadsWithChance && within is null)
            {
                within = model.UsualWindow;
                terminal.Note($"The probability is that of a failure within {within}{(Unit(fleet.Definition) is { } unit ? $" {unit}" : "")} (--within).");
            }

            var rows = Predict(model, fleet.Running, viewpoint, within, terminal, cancellation);
            var ordered = leadsWithChance ? rows.OrderByDescending(row => row.Probability) : rows.AsEnumerable();
            PrognosisRow.Write(terminal.Out, format.Read(parsed), fleet.Definition, ordered, within is not null, leadsWithChance);
            if (within is not null && rows.Any(row => row is { Numbers: not null, Probability: null }))
            {
                terminal.Note("A probability is empty where the asset's horizon ends first.");
            }

            return Task.CompletedTask;
        });
        return command;
    }

    private static double TimeUntil(double date, Viewpoint viewpoint) =>
        viewpoint.TimeUntil(date) ?? throw new UsageException("--by needs timestamps or --usage-rate, and this fleet's time is usage. Give --within.");

    private static string? Unit(FleetDefinition definition) => definition.TimeUnit ?? (definition.TimeAxis == TimeAxis.Timestamp ? "days" : null);

    private static void NoteUnit(FleetDefinition definition, Terminal terminal)
    {
        if (Unit(definition) is { } unit)
        {
            var isNow = definition is { TimeAxis: TimeAxis.Timestamp, Signals: [] };
            terminal.Note($"Remaining life is in {unit} from {(isNow ? "now (--as-of)" : "each asset's last reading")}.");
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
        foreach (var note in model.Notes.Append(model.Caveat).OfType<string>().Distinct())
        {
            terminal.Note(note);
        }

        return model;
    }

    private static PrognosisRow[] Predict(
        Model model, IReadOnlyList<RunningAsset> assets, Viewpoint viewpoint, double? within, Terminal terminal, CancellationToken cancellation)
    {
        using var progress = terminal.Progress("Predicting");
        var rows = new PrognosisRow[assets.Count];
        var done = 0;
        Parallel.For(0, rows.Length, new ParallelOptions { CancellationToken = cancellation }, index =>
        {
            rows[index] = Predict(model, assets[index], viewpoint, within);
            progress.Report((double)Interlocked.Increment(ref done) / rows.Length);
        });
        return rows;
    }

    /// <summary>Files do not date a usage reading, so the last one counts as taken at the instant of the question.</summary>
    private static PrognosisRow Predict(Model model, RunningAsset asset, Viewpoint viewpoint, double? within)
    {
        var tracker = model.NewTracker();
        (tracker.Attributes, tracker.EarlierFailures) = asset.Covariates;
        asset.Life.ByAge(model.Definition).ForEach(tracker.Observe);
        if (asset.Time > asset.Life.LastTime)
        {
            tracker.SurviveTo(asset.Time.AgeSince(asset.Life.Start, model.Definition));
        }

        var prognosis = tracker.Predict();
        var outlook = Outlook.Of(asset.Life, prognosis) with { Time = asset.Time.Value };
        var row = PrognosisRow.Of(asset.Name, outlook with { Usage = new(null, new(outlook.Label, outlook.Time, viewpoint.Instant)) }, viewpoint);

        // Silence is no proof that it still works, so the time counts from its last reading.
        return viewpoint.Silence(outlook) + within is { } ahead && !(ahead > model.Definition.Horizon)
            ? row with { Probability = prognosis.Remaining?.Distribution.ProbabilityOfFailureBy(ahead) }
            : row;
    }
}
