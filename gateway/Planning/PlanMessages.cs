using Fleet.Contracts;
using Fleet.Gateway.Api;
using Fleet.Prognostics.Planning;
using Fleet.Translation;

namespace Fleet.Gateway.Planning;

/// <summary>A schedule as the API has it.</summary>
internal static class PlanMessages
{
    public const int AssetsInMessage = 1000;

    public static IEnumerable<V1.Plan> Make(FleetProspects fleet, Costs costs, int? capacity, CancellationToken cancellation)
    {
        Schedule.DemandSize(fleet.Prospects.Count, fleet.Frame.Periods);
        var valued = fleet.Valued(costs);
        var own = fleet.Answered.ConvertAll(row => valued[FleetProspects.ComponentOf(row)]);
        var schedule = Schedule.Make(fleet.Prospects, fleet.Frame.Periods, own, capacity, cancellation);
        var listed = fleet.Answered.Zip(schedule.Placements, fleet.Prospects)
            .Select(asset => (Row: asset.First, Placement: asset.Second, Prospect: asset.Third))
            .Where(asset => asset.Placement.Period + asset.Placement.BestPeriod > 0)
            .OrderBy(asset => asset.Placement.Period > 0 ? asset.Placement.Period : int.MaxValue)
            .ThenByDescending(asset => asset.Placement.Probability)
            .ThenBy(asset => asset.Prospect.EarlyFailure)
            .Select(asset => ToMessage(fleet, asset.Row, asset.Placement))
            .Concat(fleet.Unanswered.Select(row => ToMessage(fleet, row, null)))
            .ToList();
        var summary = Summarize(fleet, schedule, valued.ToMessage());
        return listed.InResponses(AssetsInMessage).Select((assets, part) => new V1.Plan
        {
            Summary = part == 0 ? summary : null,
            Replacements = { assets.Where(asset => asset.Period > 0) },
            Unplaced = { assets.Where(asset => asset.Period == 0) },
        });
    }

    private static V1.PlannedAsset ToMessage(FleetProspects fleet, AssetRow row, Placement? placement)
    {
        var message = new V1.PlannedAsset
        {
            Name = Names.Of(fleet.Fleet, row.Asset),
            Asset = row.Asset.Name,
            Component = FleetProspects.ComponentOf(row),
            Period = placement?.Period ?? 0,
            BestPeriod = placement?.BestPeriod ?? 0,
            Status = fleet.StatusOf(row),
        };
        OptionalField.Set(placement?.Probability, value => message.Probability = value);
        OptionalField.Set(placement?.Overdue, value => message.Overdue = value);
        return message;
    }

    private static V1.PlanSummary Summarize(FleetProspects fleet, Schedule schedule, V1.Costs costs) => new()
    {
        Costs = costs,
        ReplacementCount = schedule.Loads.Sum(load => load.Replacements),
        UnfittedCount = schedule.Placements.Count(placement => placement is { Period: 0, BestPeriod: > 0 }),
        LateCount = schedule.Placements.Count(placement => placement.IsTooLate),
        ExpectedFailures = schedule.Loads.Sum(load => load.Failures),
        ExpectedCost = schedule.Loads.Sum(load => load.Cost),
        UnfittedFailures = schedule.UnfittedFailures,
        UnfittedCost = schedule.UnfittedCost,
        UnplannedFailures = schedule.UnplannedFailures,
        ExpectedSaving = schedule.Saving,
        Periods =
        {
            schedule.Loads.Select((load, period) => new V1.PlanPeriod
            {
                Period = period + 1,
                Start = period * fleet.Frame.Periods.Length,
                StartTime = fleet.Frame.StartOf(period),
                ReplacementCount = load.Replacements,
                ExpectedFailures = load.Failures,
                ExpectedCost = load.Cost,
            }),
        },
        Basis = fleet.ToReplacementBasis(),
    };
}
