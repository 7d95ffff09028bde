using System.CommandLine;
using Fleet.Cli.Flags;
using Fleet.Cli.Frame;
using Fleet.Cli.Output;
using Fleet.Cli.Remote;
using Fleet.Translation;
using Fleet.V1;

namespace Fleet.Cli.Planning;

/// <summary><c>fleet plan</c>: what to replace in each period.</summary>
internal sealed class PlanCommand : ICommand
{
    private readonly Option<string> show = new Option<string>("--show")
    {
        Description = "A row for each replacement (the default), each period or each asset with no place, or one in all.",
    }.AcceptOnlyFromAmong("replacements", "periods", "unplaced", "summary");

    public Command Build(Terminal terminal)
    {
        var command = new Command("plan", "Schedule replacements at the least expected cost, under a capacity for each period.");
        var name = command.AddFleetName();
        var costs = new CostFlags(command);
        var periods = new PeriodFlags(command);
        var capacity = new CountFlag(
            command, "--capacity", "The most replacements in one period. Default: no limit.", 0, int.MaxValue);
        command.Add(show);
        var formatFlag = new FormatFlag(command);
        return command.CallingServer(terminal, async (server, parsed, cancellation) =>
        {
            var fleet = await server.GetFleetAsync(parsed.GetRequiredValue(name), cancellation);
            var query = new PlanQuery { Periods = periods.Read(parsed, fleet), Costs = costs.Read(parsed), Fresh = true };
            OptionalField.Set(capacity.Read(parsed), most => query.Capacity = most);
            var report = new PlanReport(ComponentColumn.Of(fleet), await server.ReadWholeAsync(
                () => server.Plans.StreamPlan(new() { Parent = fleet.Name, Query = query }, cancellationToken: cancellation),
                cancellation));
            var format = formatFlag.Read(parsed);
            if (format == OutputFormat.Table && parsed.GetValue(show) is null)
            {
                report.WriteOverview(terminal.Out);
            }
            else
            {
                report.Write(terminal.Out, format, parsed.GetValue(show));
                await terminal.Out.FlushAsync(cancellation);
                report.Findings().ForEach(terminal.Note);
            }
        });
    }
}
