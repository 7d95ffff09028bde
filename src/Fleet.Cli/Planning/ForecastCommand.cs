using System.CommandLine;
using Fleet.Cli.Flags;
using Fleet.Cli.Frame;
using Fleet.Cli.Output;
using Fleet.Cli.Remote;
using Fleet.Translation;
using Fleet.V1;
using static Fleet.Cli.Output.ResultTable;

namespace Fleet.Cli.Planning;

/// <summary><c>fleet forecast</c>: the failures to expect, and the spares that cover them.</summary>
internal sealed class ForecastCommand : ICommand
{
    private static readonly string[] Columns =
    [
        "period", "start", "expected", "lower", "upper", "spares",
        "total_expected", "total_lower", "total_upper", "total_spares",
    ];

    private readonly Option<double?> serviceLevel = new("--service-level")
    {
        Description = "The wanted chance that the spares do not run out. Default: 0.95.",
        HelpName = "P",
    };

    public Command Build(Terminal terminal)
    {
        var command = new Command("forecast", "Give the failures to expect in each period, and the spares that cover them.");
        var name = command.AddFleetName();
        var periods = new PeriodFlags(command);
        command.Add(serviceLevel);
        var format = new FormatFlag(command);
        return command.CallingServer(terminal, async (server, parsed, cancellation) =>
        {
            var fleet = await server.GetFleetAsync(parsed.GetRequiredValue(name), cancellation);
            var request = new ForecastFailuresRequest { Parent = fleet.Name, Fresh = true };
            request.Periods = periods.Read(parsed, fleet);
            OptionalField.Set(parsed.GetValue(serviceLevel), level => request.ServiceLevel = level);
            var forecast = await server.Plans.ForecastFailuresAsync(request, cancellationToken: cancellation);
            Write(terminal.Out, format.Read(parsed), Columns, forecast.Periods.Select(Cells));
            if (format.Read(parsed) == OutputFormat.Table && forecast.Components.Count > 0)
            {
                terminal.Out.WriteLine();
                Write(terminal.Out, OutputFormat.Table, ["component", .. Columns[^4..]], forecast.Components.Select(Cells));
            }

            await terminal.Out.FlushAsync(cancellation);
            Notes(forecast, ComponentColumn.Of(fleet)).ForEach(terminal.Note);
        });
    }

    private static object?[] Cells(ForecastPeriod period) =>
    [
        period.Period,
        PlanningText.Start(period.Start, period.StartTime),
        .. Cells(period.Failures),
        .. Cells(period.Total),
    ];

    private static object?[] Cells(ComponentFailures failures) => [failures.Component, .. Cells(failures.Total)];

    private static object?[] Cells(FailureCount count) => [count.Expected, count.Lower, count.Upper, count.Spares];

    private static List<string> Notes(FailureForecast forecast, ComponentColumn component) =>
    [
        "These are the failures if nothing is replaced first. Totals run from now. "
            + $"Intervals are {Readable(100 * forecast.Confidence)}%, "
            + $"and the spares suffice with a chance of {Readable(100 * forecast.ServiceLevel)}%.",
        forecast.CountsRepeats
            ? $"{(forecast.Repaired ? "Failures after a repair" : "New parts that fail again")}: "
                + $"{Readable(forecast.Periods[^1].Total.ExpectedRepeats)} of the total."
            : "New parts that fail again are not counted, as no life of the library has failed.",
        .. component.IsShown ? ["The periods add up all components. Order each by its own total, which --format table gives."] : Array.Empty<string>(),
        .. PlanningText.Caveats(forecast.Basis, component),
    ];
}
