using System.CommandLine;
using Fleet.Cli.Flags;
using Fleet.Cli.Frame;
using Fleet.Cli.Output;
using Fleet.Cli.Remote;
using Fleet.V1;

namespace Fleet.Cli.Planning;

/// <summary><c>fleet due</c>: each asset's replacement time of least long-run cost.</summary>
internal sealed class DueCommand : ICommand
{
    private const int RowsInTable = 20;

    private static readonly string[] Columns =
        ["asset", "advice", "replace_in", "replace_date", "date_passed", "probability", "overdue", "status"];

    public Command Build(Terminal terminal)
    {
        var command = new Command("due", "Give each asset's replacement time of least long-run cost, the soonest first.");
        var name = command.AddFleetName();
        var asset = new Argument<string>("ASSET") { Description = "Only this asset.", Arity = ArgumentArity.ZeroOrOne };
        command.Add(asset);
        var costs = new CostFlags(command);
        var top = new TopFlag(command, RowsInTable);
        var asOf = new AsOfFlag(command);
        var format = new FormatFlag(command);
        return command.CallingServer(terminal, async (server, parsed, cancellation) =>
        {
            var fleet = await server.GetFleetAsync(parsed.GetRequiredValue(name), cancellation);
            var request = new StreamReplacementTimesRequest
            {
                Parent = fleet.Name,
                Costs = costs.Read(parsed),
                AsOfTime = asOf.Read(parsed, fleet),
                Asset = parsed.GetValue(asset) ?? "",
                Top = top.Read(parsed, format.Read(parsed)) ?? 0,
                Fresh = true,
            };
            var parts = await server.ReadWholeAsync(
                () => server.Plans.StreamReplacementTimes(request, cancellationToken: cancellation), cancellation);
            var (times, component) = (parts.SelectMany(part => part.Times).ToList(), ComponentColumn.Of(fleet));
            component.Write(terminal.Out, format.Read(parsed), Columns, times.Select(time => (time.Component, Cells(time))));
            await terminal.Out.FlushAsync(cancellation);
            var running = request.Asset.Length > 0 ? times.Count : parts[0].Basis.AssetCount + parts[0].Basis.UnansweredCount;
            top.Notes(parsed, times.Count, running).ToList().ForEach(terminal.Note);
            if (times.Count(time => time.DatePassed) is > 0 and var passed)
            {
                terminal.Note($"Dates that have passed: {passed:N0}. At its usage rate, such an asset is due now, "
                    + "as replace_in counts from its last reading.");
            }

            PlanningText.Caveats(parts[0].Basis, component).Prepend(PlanningText.Rate(parts[0].Costs)).ToList().ForEach(terminal.Note);
        });
    }

    private static object?[] Cells(ReplacementTime time) =>
    [
        time.Asset,
        time.Advice == Advice.Unspecified ? null : Cell.Word(time.Advice),
        time.HasReplaceIn ? time.ReplaceIn : null,
        time.ReplaceTime?.ToDateTimeOffset(),
        time.ReplaceTime is null ? null : time.DatePassed,
        time.HasProbability ? time.Probability : null,
        time.HasOverdue ? time.Overdue : null,
        Cell.Word(time.Status),
    ];
}
