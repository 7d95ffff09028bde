using System.Diagnostics;
using Fleet.Cli.Remote;
using Fleet.V1;

namespace Fleet.Cli.Load;

/// <summary>One reading for each asset in random order, as fast as the server takes them, while it is watched how soon the ranking shows them.</summary>
internal sealed class ScatteredLoad(Server server, string fleet, LoadFleet simulated, CancellationToken cancellation)
{
    public const int BatchesAtOnce = 4;

    /// <summary>The first assets by name stand for any. A list shows their rows as the ranking has them, and does not make them urgent.</summary>
    private const int Sampled = 200;
    private const int RankingsPerList = 4;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(500);

    public RankingLags Urgent { get; } = new(Enumerable.Range(0, simulated.Watched).Select(LoadFleet.NameOf));

    public RankingLags Others { get; private set; } = new([]);

    private string Parent => ResourceNames.Fleet(fleet);

    /// <summary>Returns how many readings were stored.</summary>
    public async Task<int> SendAsync()
    {
        var (batch, sent) = (simulated.NextBatch(), Stopwatch.GetTimestamp());
        Urgent.NoteSent(batch, sent);
        Others.NoteSent(batch, sent);
        var request = new IngestRequest { Parent = Parent, Columns = { simulated.Columns }, Series = { batch } };
        return (await server.Readings.IngestAsync(request, cancellationToken: cancellation)).StoredCount;
    }

    public async Task ChooseSampleAsync() =>
        Others = new((await ListAsync()).Select(row => row.Asset).Except(Enumerable.Range(0, simulated.Watched).Select(LoadFleet.NameOf)));

    /// <summary>Goes on until the writes have ended and the ranking has caught up.</summary>
    public async Task WatchAsync(Task writes)
    {
        for (var poll = 1; ; poll++)
        {
            var hasEnded = writes.IsCompleted;
            var top = await server.Assets.RankAssetsAsync(new() { Parent = Parent, PageSize = 2 * simulated.Watched }, cancellationToken: cancellation);
            Urgent.NoteShown(top.Prognoses);
            var isLast = hasEnded && top.PendingAssetCount == 0;
            Others.NoteShown(isLast || poll % RankingsPerList == 0 ? await ListAsync() : []);
            if (isLast)
            {
                return;
            }

            await Task.Delay(Poll, cancellation);
        }
    }

    private async Task<IEnumerable<Prognosis>> ListAsync() =>
        (await server.Assets.ListAssetsAsync(new() { Parent = Parent, PageSize = Sampled }, cancellationToken: cancellation)).Assets
            .Select(asset => asset.Prognosis).OfType<Prognosis>();
}
