using Fleet.Cli.Output;
using Fleet.V1;
using static Fleet.Cli.Output.ResultTable;

namespace Fleet.Cli.Planning;

/// <summary>A plan as tables and sentences.</summary>
internal sealed class PlanReport(ComponentColumn component, List<Plan> parts)
{
    private const int ReplacementsInOverview = 50;

    private readonly PlanSummary summary = parts[0].Summary;

    private IEnumerable<PlannedAsset> Replacements => parts.SelectMany(part => part.Replacements);

    public void WriteOverview(TextWriter output)
    {
        WriteReplacements(output, OutputFormat.Table, Replacements.Take(ReplacementsInOverview));
        if (summary.ReplacementCount > ReplacementsInOverview)
        {
            output.WriteLine($"These are the first {ReplacementsInOverview}. Use --show replacements, or --format csv, for all.");
        }

        output.WriteLine();
        WritePeriods(output, OutputFormat.Table);
        output.WriteLine();
        Findings().ForEach(output.WriteLine);
    }

    public void Write(TextWriter output, OutputFormat format, string? view)
    {
        switch (view)
        {
            case "periods":
                WritePeriods(output, format);
                break;
            case "unplaced":
                WriteUnplaced(output, format);
                break;
            case "summary":
                WriteSummary(output, format);
                break;
            default:
                WriteReplacements(output, format, Replacements);
                break;
        }
    }

    public List<string> Findings()
    {
        List<string> findings =
        [
            $"Replacements: {summary.ReplacementCount:N0}. Expected failures: {Readable(summary.ExpectedFailures)}, "
                + $"against {Readable(summary.UnplannedFailures)} with no plan.",
            $"Expected cost: {Readable(summary.ExpectedCost)}. "
                + $"Expected saving, after the life given up: {Readable(summary.ExpectedSaving)}.",
            summary.UnfittedCost > 0 || summary.UnfittedFailures > 0
                ? $"Risk that does not fit: {Readable(summary.UnfittedFailures)} more failures than with no limit. "
                    + $"The limit costs {Readable(summary.UnfittedCost)}."
                : "Risk that does not fit: none.",
        ];
        if (summary.UnfittedCount > 0)
        {
            findings.Add($"{component.Subjects} that are due and have no place: {summary.UnfittedCount:N0}. List them with --show unplaced.");
        }

        if (summary.LateCount > 0)
        {
            findings.Add($"{component.Subjects} whose place is so late that they probably fail first: {summary.LateCount:N0}. "
                + "Their probability is above 0.5.");
        }

        return [.. findings, PlanningText.Rate(summary.Costs), .. PlanningText.Caveats(summary.Basis, component)];
    }

    private void WriteReplacements(TextWriter output, OutputFormat format, IEnumerable<PlannedAsset> assets) => component.Write(
        output,
        format,
        ["asset", "period", "start", "best_period", "probability", "overdue", "status"],
        from asset in assets
        let period = summary.Periods[asset.Period - 1]
        let start = PlanningText.Start(period.Start, period.StartTime)
        let status = Cell.Word(asset.Status)
        select (asset.Component, new object?[] { asset.Asset, asset.Period, start, asset.BestPeriod, asset.Probability, asset.Overdue, status }));

    private void WriteUnplaced(TextWriter output, OutputFormat format) => component.Write(
        output,
        format,
        ["asset", "best_period", "probability", "overdue", "status"],
        parts.SelectMany(part => part.Unplaced).Select(asset => (asset.Component, asset.HasProbability
            ? [asset.Asset, asset.BestPeriod, asset.Probability, asset.Overdue, Cell.Word(asset.Status)]
            : new object?[] { asset.Asset, null, null, null, Cell.Word(asset.Status) })));

    private void WritePeriods(TextWriter output, OutputFormat format) => ResultTable.Write(
        output,
        format,
        ["period", "start", "replacements", "expected_failures", "expected_cost"],
        from period in summary.Periods
        let start = PlanningText.Start(period.Start, period.StartTime)
        select new object?[] { period.Period, start, period.ReplacementCount, period.ExpectedFailures, period.ExpectedCost });

    private void WriteSummary(TextWriter output, OutputFormat format)
    {
        (string Name, object? Value)[] figures =
        [
            ("replacements", summary.ReplacementCount),
            ("expected_failures", summary.ExpectedFailures),
            ("expected_cost", summary.ExpectedCost),
            ("expected_saving", summary.ExpectedSaving),
            ("unplanned_failures", summary.UnplannedFailures),
            ("unfitted_assets", summary.UnfittedCount),
            ("late_assets", summary.LateCount),
            ("unfitted_failures", summary.UnfittedFailures),
            ("unfitted_cost", summary.UnfittedCost),
            ("unanswered_assets", summary.Basis.UnansweredCount),
            ("cost_rate", summary.Costs.Rate),
        ];
        ResultTable.Write(
            output, format, [.. figures.Select(figure => figure.Name)], [[.. figures.Select(figure => figure.Value)]]);
    }
}
