using Fleet.Contracts;
using Fleet.Grains;
using Fleet.Prognostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;

namespace Fleet.Server.Tests.Assets;

/// <summary>Calls the grain itself, on a silo whose budget has room for one chunk at a time.</summary>
public sealed class ReplayTests : IDisposable
{
    private static readonly AssetKey Asset = new("a", false);

    private readonly TemporaryFolder folder = new();
    private readonly MemoryDatabase database = new(heap: 1 << 20);
    private readonly ShortOfMemory time = new();

    [Fact]
    public async Task A_replay_waits_for_room_outlasts_its_turns_and_survives_a_shortage_of_memory()
    {
        await using var server = await InProcessServer.StartAsync(
            folder, services => services.AddSingleton(database.Store).AddSingleton(_ => new ComputeLimiter(new(), time)));
        var fleet = await (await server.Endpoint.CreateAsync(new() { Signals = { "wear" }, Method = "wiener" })).WithHistoryAsync();
        await fleet.TrainAsync();
        var stamp = (await server.Grains.GetGrain<IFleetGrain>(fleet.Name).FindAsync())!.Stamp;
        var asset = new FleetIndex(server.Grains, stamp).Asset(Asset);
        foreach (var steps in Enumerable.Range(1, 9000).Chunk(3000))
        {
            var readings = Array.ConvertAll(steps, step => new LabelledReading("", new(step / 300.0, Wear.At(step, 15_000))));
            await asset.WriteAsync(new(Asset, ["wear"], readings, [], Replace: false));
        }

        time.Fails = true;
        Assert.Equal(Refusal.Unavailable, (await Assert.ThrowsAsync<RefusalException>(() => asset.SummarizeAsync(stamp))).Kind);
        time.Fails = false;

        // The ranking's replay gets no room within its turn, though a write does.
        using (await database.Store.Budget.LeaseAsync(HeapUse.Replay, 1 << 20, Token))
        {
            var waiting = asset.SummarizeAsync(stamp);
            await UntilAsync(() => Task.FromResult(time.Turns), turns => turns > 0);
            time.Advance(new TimingOptions().ReplayTurn);
            Assert.Equal(Refusal.Unfinished, (await Assert.ThrowsAsync<RefusalException>(() => waiting)).Kind);
            Assert.Equal(1, (await asset.WriteAsync(new(Asset, ["wear"], [new("", new(0.001, 0.0))], [], false))).Stored);
        }

        // A question about the past stores nothing, and each of its turns ends in its second chunk.
        var (turns, past) = (0, default(Explanation));
        database.OnRead = key => time.Advance(TimeSpan.FromSeconds(key.Contains(".a", StringComparison.Ordinal) ? 8 : 0));
        while (await Record.ExceptionAsync(async () => past = await asset.ExplainAsOfAsync(stamp, "", 1e9)) is { } error)
        {
            Assert.Equal(Refusal.Unfinished, Assert.IsType<RefusalException>(error).Kind);
            Assert.InRange(++turns, 1, 2);
        }

        database.OnRead = _ => { };
        var now = (await asset.SummarizeAsync(stamp))!.Outlook!;
        Assert.NotEqual(0, turns);
        Assert.NotEqual(PrognosisStatus.Unknown, now.Status);
        Assert.Equal(now.Remaining!.Rul, past!.Row.Outlook!.Remaining!.Rul);
        Assert.Empty(server.Complaints);
    }

    public void Dispose()
    {
        folder.Dispose();
        database.Dispose();
    }

    /// <summary>A replay of sealed readings sets a timer for its turn, which is where this lets memory run out.</summary>
    private sealed class ShortOfMemory : FakeTimeProvider
    {
        public bool Fails { get; set; }

        public int Turns { get; private set; }

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            var timer = Fails ? throw new InsufficientMemoryException() : base.CreateTimer(callback, state, dueTime, period);
            Turns++;
            return timer;
        }
    }
}
