using Fleet.Contracts;
using Fleet.Gateway.Api;
using Fleet.Gateway.Fleets;
using Fleet.Prognostics;
using Fleet.V1;

namespace Fleet.Gateway.Planning;

/// <summary>Checks a question, reads the fleet's rows, and works out the answer.</summary>
internal sealed class Planner(FleetDirectory fleets, TimeProvider time) : IDisposable
{
    /// <summary>Each holds a whole fleet in memory and keeps a core busy.</summary>
    private const int AnswersAtOnce = 2;

    private readonly SemaphoreSlim working = new(AnswersAtOnce);

    public async Task<FailureForecast> ForecastAsync(ForecastFailuresRequest request, CancellationToken cancellation)
    {
        var fleet = await fleets.GetAsync(Names.Fleet(request.Parent, "parent"));
        var frame = Timeframe.Of(fleet, request.Periods, "periods", time);
        var level = !request.HasServiceLevel ? 0.95
            : request.ServiceLevel is >= 0.5 and <= 0.999 ? request.ServiceLevel
            : throw Errors.Invalid("service_level", "The service level must lie from 0.5 to 0.999, such as 0.95.");
        return await AnswerAsync(
            fleet, frame, request.Fresh, assets => ForecastMessages.Make(assets, level, cancellation), cancellation);
    }

    /// <summary>The plan in parts that each fit a message. There is at least one.</summary>
    public async Task<IEnumerable<Plan>> PlanAsync(string parent, PlanQuery query, CancellationToken cancellation)
    {
        var fleet = await fleets.GetAsync(Names.Fleet(parent, "parent"));
        var frame = Timeframe.Of(fleet, query.Periods, "query.periods", time);
        var costs = CostMessages.Read(query.Costs, fleet.Settings.Definition, "query.costs");
        int? capacity = !query.HasCapacity ? null
            : query.Capacity >= 0 ? query.Capacity
            : throw Errors.Invalid("query.capacity", "The capacity must be 0 or more. Leave it out for no limit.");
        return await AnswerAsync(
            fleet, frame, query.Fresh, assets => PlanMessages.Make(assets, costs, capacity, cancellation), cancellation);
    }

    /// <summary>The best replacement times in parts that each fit a message. There is at least one.</summary>
    public async Task<IEnumerable<ReplacementTimes>> TimeAsync(
        StreamReplacementTimesRequest request, CancellationToken cancellation)
    {
        var fleet = await fleets.GetAsync(Names.Fleet(request.Parent, "parent"));
        var frame = Timeframe.At(fleet, request.AsOfTime, time);
        var costs = CostMessages.Read(request.Costs, fleet.Settings.Definition, "costs");
        var top = request.Top > 0 ? request.Top
            : request.Top == 0 ? int.MaxValue
            : throw Errors.Invalid("top", "The number of assets must be 1 or more. Leave it out for all.");
        return await AnswerAsync(
            fleet, frame, request.Fresh, assets => TimeMessages.Make(assets, costs, request.Asset, top), cancellation);
    }

    public void Dispose() => working.Dispose();

    private async Task<T> AnswerAsync<T>(
        FleetView fleet, Timeframe frame, bool fresh, Func<FleetProspects, T> answer, CancellationToken cancellation)
    {
        var index = fleets.IndexOf(fleet);
        if (fresh)
        {
            await index.FreshenAsync(cancellation);
        }

        await working.WaitAsync(cancellation);
        try
        {
            var pending = (await index.SyncAsync()).Sum(shard => shard.Pending);
            var rows = await index.ReadRowsAsync();
            return await Task.Run(() => answer(new FleetProspects(fleet, frame, rows, pending)), cancellation);
        }
        catch (FleetException tooLarge)
        {
            throw Errors.Invalid(frame.Field, tooLarge.Message);
        }
        finally
        {
            working.Release();
        }
    }
}
