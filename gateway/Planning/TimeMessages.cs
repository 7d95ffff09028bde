using Fleet.Contracts;
using Fleet.Gateway.Api;
using Fleet.Prognostics.Planning;
using Fleet.Translation;

namespace Fleet.Gateway.Planning;

/// <summary>The best replacement times as the API has them.</summary>
internal static class TimeMessages
{
    /// <summary>A replacement that so few assets live to see is none in practice.</summary>
    private const double AsGoodAsCertain = 0.99;

    /// <param name="fleet">The rate comes from all of it, whichever assets are asked for.</param>
    /// <param name="costs">The costs to weigh.</param>
    /// <param name="asset">The one asset to answer for, or empty for all.</param>
    /// <param name="top">How many at most.</param>
    public static IEnumerable<V1.ReplacementTimes> Make(FleetProspects fleet, Costs costs, string asset, int top)
    {
        var valued = fleet.Valued(costs);
        bool IsAsked(AssetRow row) => asset.Length == 0 || row.Asset.Name == asset;
        var times = fleet.Answered.Zip(fleet.Prospects)
            .Where(pair => IsAsked(pair.First))
            .OrderBy(pair => pair.Second.EarlyFailure)
            .Select(pair => Advise(fleet, pair.First, pair.Second, valued[FleetProspects.ComponentOf(pair.First)]))
            .OrderBy(time => (time.Advice, time.ReplaceIn))
            .Concat(fleet.Unanswered.Where(IsAsked).Select(row => Name(fleet, row)))
            .Take(top)
            .ToList();
        if (times.Count == 0 && asset.Length > 0)
        {
            throw new RefusalException(
                Refusal.NotFound, $"The fleet '{fleet.Fleet}' has no running asset '{asset}'. Check the name.");
        }

        var basis = fleet.ToReplacementBasis();
        return times.InResponses(PlanMessages.AssetsInMessage)
            .Select(part => new V1.ReplacementTimes { Times = { part }, Costs = valued.ToMessage(), Basis = basis });
    }

    private static V1.ReplacementTime Name(FleetProspects fleet, AssetRow row) =>
        new() { Name = Names.Of(fleet.Fleet, row.Asset), Asset = row.Asset.Name, Component = FleetProspects.ComponentOf(row), Status = fleet.StatusOf(row) };

    private static V1.ReplacementTime Advise(FleetProspects fleet, AssetRow row, Prospect prospect, Costs costs)
    {
        var (message, best, viewpoint) = (Name(fleet, row), prospect.Best(costs), fleet.Frame.Viewpoint);
        var isUnforeseen = prospect.Ceiling < 1 && prospect.Overdue < 1 - AsGoodAsCertain;
        message.Overdue = prospect.Overdue;
        message.Advice = best.Probability >= AsGoodAsCertain ? V1.Advice.RunToFailure
            : (best.Time > 0 || isUnforeseen) && best.Time >= prospect.Known ? V1.Advice.Wait
            : V1.Advice.Replace;
        if (message.Advice == V1.Advice.Replace)
        {
            (message.ReplaceIn, message.Probability) = (best.Time, Math.Max(best.Probability, prospect.Overdue));
            var sinceReading = viewpoint.Silence(row.Outlook!) + best.Time;
            var instant = viewpoint.Clock(row.Outlook!) is { UnitsPerDay: > 0 } clock ? clock.InstantAfter(sinceReading) : (double?)null;
            message.ReplaceTime = Instants.ToMessage(instant);
            message.DatePassed = viewpoint.Now is null && instant < viewpoint.Instant;
        }

        return message;
    }
}
