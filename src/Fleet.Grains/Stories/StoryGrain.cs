using System.Threading.RateLimiting;
using Fleet.Contracts;
using Fleet.Grains.Models;
using Fleet.Prognostics;
using Orleans.Concurrency;

namespace Fleet.Grains.Stories;

[Reentrant]
[GrainType("story")]
[CollectionAgeLimit(Minutes = 3)]
internal sealed class StoryGrain(ModelCache models, ComputeLimiter limiter, TimingOptions timing, TimeProvider time) : Grain, IStoryGrain, IDisposable
{
    private readonly ConcurrencyLimiter stories = new(new() { PermitLimit = 2, QueueLimit = 16 });
    private readonly PastLives pastLives = new(limiter, timing, time);

    public async Task<Story> TellAsync(FleetStamp stamp, FleetDefinition definition, AssetKey asset)
    {
        using var turn = await stories.AcquireAsync();
        if (!turn.IsAcquired)
        {
            throw new RefusalException(Refusal.Unavailable, "Many stories of this fleet are being worked out. Ask again.");
        }

        var index = new FleetIndex(GrainFactory, stamp);
        var explanation = await index.Asset(asset).ExplainAsync(stamp) ?? throw RefusalException.NoAsset(stamp.Fleet.Name, asset);
        if (explanation.Row.Outlook is null)
        {
            throw new RefusalException(
                Refusal.Precondition, $"'{asset.Name}' has no life in service. Send an installed event, or a new reading.");
        }

        var live = await models.FindAsync(stamp);
        var running = await RunningLife.ReadAsync(index.Asset(asset), explanation.Row, live?.Model.Definition ?? definition);
        var builder = new StoryBuilder(explanation, running, limiter);
        return live is null ? await builder.BuildAsync(definition) : await builder.BuildAsync(live, stamp, index, pastLives);
    }

    public async Task<BacktestDetail?> ReportAsync(FleetStamp stamp) =>
        (await models.GetAsync(stamp)).Backtest is { } backtest
            ? new(backtest.FailedBeforeSafe, backtest.IntervalScore, [.. backtest.Calibration.Points])
            : null;

    public void Dispose() => stories.Dispose();
}
