using System.CommandLine;
using Fleet.Cli.Flags;
using Fleet.Cli.Frame;
using Fleet.Cli.Output;
using Fleet.Contracts;
using Fleet.Files;
using Fleet.Files.Loading;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;

namespace Fleet.Cli.Prognoses;

/// <summary><c>fleet predict</c>: trains on files and answers for each running asset, with no server.</summary>
internal sealed class PredictCommand : ICommand
{
    public Command Build(Terminal terminal)
    {
        var command = new Command("predict", "Predict the remaining life of running assets from files, with no server.");
        var inputs = new InputFlags(command);
        var definitionFlags = new DefinitionFlags(command);
        var questionFlags = new QuestionFlags(command, asksServer: false);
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
            var fleet = InputFlags.Load(paths, definition, options, terminal, cancellation, asOf);
            AsOfFlag.Check(fleet.Rules.HasMeters ? null : asOf, fleet.Definition);
            var viewpoint = Viewpoint.Of(fleet.Definition, fleet.Now);
            (within, by) = by is { } date && !fleet.Rules.HasMeters ? (TimeUntil(date, viewpoint), null) : (within, by);
            if (within > fleet.Definition.Horizon)
            {
                throw new UsageException($"The fleet looks no further than its horizon of {fleet.Definition.Horizon}. Ask for that or less, or raise it.");
            }

            if (fleet.Running is [] && paths is { Current: [], HasEvents: false })
            {
                throw new FleetException(
                    "The register has no asset in service. Give it a column 'installed' with dates, or give the assets' ages with --current.");
            }

            NoteUnit(fleet, terminal);
            NoteIdleFlags(fleet, terminal);
            var models = Train(fleet, terminal, cancellation);
            var usual = models.Values.Max(model => model.UsualWindow);
            var leadsWithChance = models.Values.All(model => model.IsExtrapolated)
                && format.Read(parsed) == OutputFormat.Table && (within ?? by ?? usual) is not null;
            if (leadsWithChance && (within ?? by) is null)
            {
                within = usual;
                terminal.Note($"The probability is that of a failure within {within}{(Unit(fleet.Definition) is { } unit ? $" {unit}" : "")} (--within).");
            }

            var rows = Predict(models, fleet.Running, viewpoint, (within, by), terminal, cancellation);
            if (rows.Where(row => row.HasPaused).Select(row => row.Asset).Distinct().ToList() is [_, ..] paused)
            {
                terminal.Note($"The wear shows a standstill, which is not counted as age, for {Wording.List(paused, 3)}. Remaining life is running time.");
            }

            rows = leadsWithChance ? [.. rows.OrderByDescending(row => row.Probability)] : rows;
            PrognosisRow.Write(terminal.Out, format.Read(parsed), fleet.Definition, rows, (within ?? by) is not null, leadsWithChance);
            if ((within ?? by) is not null && rows.Any(row => row is { Numbers: not null, Probability: null }))
            {
                terminal.Note(
                    $"A probability is empty where the asset's horizon ends first{(by is null ? "" : ", or where it has no meter and no --usage-rate")}.");
            }

            return Task.CompletedTask;
        });
        return command;
    }

    private static double TimeUntil(double date, Viewpoint viewpoint) =>
        viewpoint.TimeUntil(date)
            ?? throw new UsageException("--by needs timestamps, dated meter readings or --usage-rate, and this fleet's time is usage. Give --within.");

    private static string? Unit(FleetDefinition definition) => definition.TimeUnit ?? (definition.TimeAxis == TimeAxis.Timestamp ? "days" : null);

    private static void NoteUnit(LoadedFleet fleet, Terminal terminal)
    {
        var definition = fleet.Definition;
        if ((Unit(definition) ?? (fleet.Rules.HasMeters ? "the meter's unit" : null)) is { } unit)
        {
            var isNow = definition.Signals.Count == 0 && (definition.TimeAxis == TimeAxis.Timestamp || fleet.Rules.HasMeters);
            terminal.Note($"Remaining life is in {unit} from {(isNow ? "now (--as-of)" : "each asset's last reading")}.");
        }
    }

    /// <summary>Those that suit the files, and still change no prognosis.</summary>
    private static void NoteIdleFlags(LoadedFleet fleet, Terminal terminal)
    {
        var definition = fleet.Definition;
        foreach (var setting in MethodCatalog.IdleSettings(definition))
        {
            terminal.Note($"Warning: --set {setting} has no effect, as the method is {definition.Method}. Choose its own with --method.");
        }

        if (definition is { TimeAxis: TimeAxis.Usage, StaleAfter: not null } && !fleet.Rules.HasMeters)
        {
            terminal.Note("--stale-after has no effect, as time is usage and stands still while an asset is silent.");
        }

        if ((definition.PlannedCost ?? definition.FailureCost) is not null)
        {
            terminal.Note("--planned-cost and --failure-cost have no effect on a prognosis. 'fleet evaluate' and 'fleet plan' use them.");
        }
    }

    /// <summary>By component. One whose library is too poor has no model, and does not keep the others from theirs.</summary>
    private static Dictionary<string, Model> Train(LoadedFleet fleet, Terminal terminal, CancellationToken cancellation)
    {
        using var progress = terminal.Progress("Training");
        var (models, notes) = ComponentModels.Train(fleet.Definition, fleet.Components, fleet.Library, fleet.Rules, new(progress.Report, cancellation));
        foreach (var note in notes.Concat(models.Values.Select(model => model.Caveat).OfType<string>().Where(_ => fleet.Components is [""])).Distinct())
        {
            terminal.Note(note);
        }

        return models;
    }

    private static PrognosisRow[] Predict(
        Dictionary<string, Model> models,
        IReadOnlyList<RunningAsset> assets,
        Viewpoint viewpoint,
        (double? Within, double? By) question,
        Terminal terminal,
        CancellationToken cancellation)
    {
        using var progress = terminal.Progress("Predicting");
        var rows = new PrognosisRow[assets.Count];
        var done = 0;
        Parallel.For(0, rows.Length, new ParallelOptions { CancellationToken = cancellation }, index =>
        {
            var asset = assets[index];
            var row = models.TryGetValue(asset.Life.Component, out var model)
                ? Predict(model, asset, viewpoint, question)
                : new(asset.Name, asset.Time.Value, null, PrognosisStatus.Unknown);
            rows[index] = row with { Component = asset.Life.Component };
            progress.Report((double)Interlocked.Increment(ref done) / rows.Length);
        });
        return rows;
    }

    /// <summary>Where no meter dates a usage reading, the last one counts as taken at the instant of the question.</summary>
    private static PrognosisRow Predict(Model model, RunningAsset asset, Viewpoint viewpoint, (double? Within, double? By) question)
    {
        var inService = asset.InService.Under(model);
        var (life, tracker) = (inService.Span, inService.Prepare(model.NewTracker()));
        life.ByAge(model.Definition).ForEach(tracker.Observe);
        if (asset.Time > (life.Readings is [.., var last] ? last.Time : life.Start))
        {
            tracker.SurviveTo(asset.Time.AgeSince(life.Start, model.Definition));
        }

        asset = asset with { Time = ClockTime.Later(asset.Time, life.LastTime) };
        var prognosis = tracker.Predict();
        var date = life.Dates is { } dates && !(TimeAtRisk.AgesUpToNow(model.Definition, inService.Record) && dates.End < viewpoint.Instant)
            ? dates.End
            : viewpoint.Instant;
        var outlook = Outlook.Of(life, prognosis) with
        {
            Time = asset.Time.Value,
            Meter = null,
            Usage = new(life.Dates?.Rate * AssetClock.Day, new(life.Label, asset.Time.Value, date)),
        };
        var row = PrognosisRow.Of(asset.Name, outlook, viewpoint) with { Cause = outlook.Cause?.Name ?? "", HasPaused = tracker.HasPaused };

        // Silence is no proof that it still works, so the time counts from its last reading.
        var ahead = question.By is { } by ? viewpoint.Clock(outlook)?.ElapsedAt(by) : viewpoint.Silence(outlook) + question.Within;
        return ahead is { } time && !(time > model.Definition.Horizon)
            ? row with { Probability = prognosis.Remaining?.Distribution.ProbabilityOfFailureBy(time) }
            : row;
    }
}
