using Fleet.Contracts;
using Fleet.Grains.Alerts;
using Fleet.Prognostics;
using Fleet.Server.Tests.Index;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using static Fleet.Server.Tests.Alerts.AlertDesk;

namespace Fleet.Server.Tests.Alerts;

public sealed class SweeperTests : IAsyncLifetime
{
    private static readonly FleetView View = new(SimulatedShard.FirstStamp, new(new(), []), 1, Start, [], false, "");

    private readonly ServiceProvider services = new ServiceCollection().AddMetrics().AddSingleton<AlertMetrics>().BuildServiceProvider();
    private SimulatedShard shard = null!;
    private AlertKeeper keeper = null!;
    private Sweeper sweeper = null!;

    public async ValueTask InitializeAsync()
    {
        shard = await SimulatedShard.StartAsync();
        Restart();
        await keeper.WriteAsync(records => records.StoreAsync(records.Head with { Rules = [new("soon", RuleKind.SafeLife, Within: 20)] }));
    }

    public ValueTask DisposeAsync()
    {
        keeper.Dispose();
        shard.Dispose();
        return services.DisposeAsync();
    }

    [Theory]
    [InlineData(0, 1500)]
    [InlineData(400, 4000)]
    [InlineData(5000, 30_000)]
    public async Task The_pause_between_sweeps_is_ten_times_a_sweep_within_bounds(int sweep, int pause)
    {
        var sweeps = 0;
        shard.OnCall = method =>
        {
            if (method == nameof(IShardGrain.SyncAsync))
            {
                sweeps++;
                shard.Pass(sweep);
            }

            return Task.CompletedTask;
        };
        await sweeper.SweepIfDueAsync(View);
        shard.Pass(pause - 1);
        await sweeper.SweepIfDueAsync(View);
        Assert.Equal(1, sweeps);
        shard.Pass(1);
        await sweeper.SweepIfDueAsync(View);
        Assert.Equal(2, sweeps);
    }

    [Fact]
    public async Task A_sweep_reads_only_the_rows_that_have_changed_and_all_of_them_each_ten_minutes()
    {
        await WriteAsync(Rows(2500, safe: 100));
        await sweeper.SweepIfDueAsync(View);
        Assert.Equal((2500, shard.Time.GetUtcNow().AddMinutes(10)), (shard.RowsRead, sweeper.Due));

        await WriteAsync(Row(10, asset: "asset-7"));
        await sweeper.SweepIfDueAsync(View);
        Assert.Equal(shard.Time.GetUtcNow().AddSeconds(1.5 - 0.15), sweeper.Due);
        Assert.Equal(("Raised", 2501), (await LogWhenDueAsync(View), shard.RowsRead));
        Assert.Equal(("Raised", 5001), (await LogWhenDueAsync(View), shard.RowsRead));
    }

    [Theory]
    [InlineData(false, 200)]
    [InlineData(false, 4000)]
    [InlineData(true, 200)]
    public async Task An_alert_that_time_alone_opens_is_due_at_that_moment(bool isStale, int seconds)
    {
        var view = View with { Settings = new(new() { TimeAxis = TimeAxis.Timestamp, TimeUnit = "seconds", StaleAfter = seconds }, []) };
        var (row, written) = (Row(20 + seconds), shard.Time.GetUtcNow());
        var rule = isStale ? new Rule("silent", RuleKind.Stale) : new("soon", RuleKind.SafeLife, Within: 20);
        await keeper.WriteAsync(records => records.StoreAsync(records.Head with { Rules = [rule] }));
        await WriteAsync(row with { Outlook = row.Outlook! with { Time = written.ToUnixTimeSeconds() } });
        await sweeper.SweepIfDueAsync(view);

        // Before it come the sweeps of every row, and one as the asset enters the deadband.
        for (var earlier = 0; earlier < (seconds / 600) + 1; earlier++)
        {
            Assert.Equal("", await LogWhenDueAsync(view));
        }

        Assert.Equal("Raised", await LogWhenDueAsync(view));
        Assert.InRange((shard.Time.GetUtcNow() - written).TotalSeconds, seconds - 0.01, seconds + 0.21);
    }

    [Fact]
    public async Task The_ends_of_a_snooze_and_of_an_off_delay_are_due_and_nothing_is_without_a_rule()
    {
        await WriteAsync(Row(10));
        await LogAfterAsync(hours: 0);
        var now = shard.Time.GetUtcNow();
        await keeper.CommitAsync(records => [.. records.Book.Open.Select(alert => alert.Acknowledge(new(now, "crew"), new("", "", now.AddSeconds(90)))!)]);
        Assert.Equal(("Raised Snoozed SnoozeEnded", now.AddSeconds(90)), (await LogWhenDueAsync(View), shard.Time.GetUtcNow()));

        await WriteAsync(Row(26));
        await LogAfterAsync(hours: 1);
        now = shard.Time.GetUtcNow();
        shard.Time.Advance(TimeSpan.FromMinutes(55));
        await LogAfterAsync(hours: 23);
        Assert.Equal(("Raised Snoozed SnoozeEnded Cleared", now.AddDays(1)), (await LogWhenDueAsync(View), shard.Time.GetUtcNow()));

        await keeper.WriteAsync(records => records.StoreAsync(records.Head with { Rules = [] }));
        await LogAfterAsync(hours: 1);
        Assert.Null(sweeper.Due);
    }

    [Fact]
    public async Task A_shard_of_release_01_is_read_whole_by_the_call_that_it_has()
    {
        shard.IsOfRelease01 = true;
        await LogAfterAsync(hours: 0);
        await WriteAsync(Row(10));
        shard.Pass(1500);
        Assert.Equal("Raised", await LogAfterAsync(hours: 0));
    }

    [Fact]
    public async Task A_sweep_that_fails_is_made_good_by_the_next()
    {
        await WriteAsync(Row(10));
        shard.Database.FailFrom = 0;
        Assert.Equal("", await LogAfterAsync(hours: 1));
        shard.Database.FailFrom = long.MaxValue;
        Assert.Equal("Raised", await LogAfterAsync(hours: 1));
    }

    [Fact]
    public async Task An_alert_holds_through_the_deadband_and_ends_after_an_off_delay_that_a_restart_begins_again()
    {
        await WriteAsync(Row(19));
        Assert.Equal("Raised", await LogAfterAsync(hours: 0));
        await WriteAsync(Row(24));
        await LogAfterAsync(hours: 1);
        Assert.Equal("Raised", await LogAfterAsync(hours: 100));

        await WriteAsync(Row(26));
        await LogAfterAsync(hours: 1);
        Assert.Equal("Raised", await LogAfterAsync(hours: 23));
        Restart();
        await LogAfterAsync(hours: 0);
        Assert.Equal("Raised", await LogAfterAsync(hours: 23));
        Assert.Equal("Raised Cleared", await LogAfterAsync(hours: 1));
    }

    [Fact]
    public async Task A_shard_that_has_restarted_is_left_out_until_its_rows_are_right_again()
    {
        var first = Row(10);
        await WriteAsync(first);
        await shard.RunAsync(30);
        await WriteAsync(first with { Outlook = first.Outlook! with { Label = "second life" } }, Row(10, asset: "never stored"));
        Assert.Equal("Raised Raised", await LogAfterAsync(hours: 0));

        // The stored row is that of the first life.
        await shard.RestartAsync();
        Restart();
        Assert.Equal("Raised Raised", await LogAfterAsync(hours: 0));
        await WriteAsync(Row(10, asset: "later"));
        Assert.Equal("Raised Raised Raised", await LogAfterAsync(hours: 1));
    }

    [Fact]
    public async Task An_alert_ends_with_its_asset_or_its_rule()
    {
        await WriteAsync(Row(10, asset: "deleted"), Row(10, asset: "kept"));
        await LogAfterAsync(hours: 0);
        await shard.Refresher.ChangeAsync([new("deleted", false)], 0, (_, _) => Task.FromResult(shard.Rows.Remove(new("deleted", false))));
        Assert.Equal("Raised Raised LifeEnded", await LogAfterAsync(hours: 1));
        await keeper.WriteAsync(records => records.StoreAsync(records.Head with { Rules = [] }));
        Assert.Equal("Raised Raised LifeEnded RuleChanged", await LogAfterAsync(hours: 1));
    }

    [Fact]
    public async Task After_its_snooze_an_alert_is_new_again_with_its_note_unless_it_has_ended()
    {
        await WriteAsync(Row(10, asset: "deleted"), Row(10, asset: "kept"));
        await LogAfterAsync(hours: 0);
        var now = shard.Time.GetUtcNow();
        var seen = new Acknowledgement(now, "oidc/7") { UserName = "crew" };
        await keeper.CommitAsync(records => [.. records.Book.Open.Select(alert => alert.Acknowledge(seen, new("Noisy", "7", now.AddHours(2)))!)]);
        Restart();
        Assert.Equal([seen, seen], (await keeper.ReadAsync()).Book.Open.Select(alert => alert.Acknowledged));
        Assert.Equal("Raised Raised Snoozed Snoozed", await LogAfterAsync(hours: 1));

        await shard.Refresher.ChangeAsync([new("deleted", false)], 0, (_, _) => Task.FromResult(shard.Rows.Remove(new("deleted", false))));
        Assert.Equal("Raised Raised Snoozed Snoozed LifeEnded SnoozeEnded", await LogAfterAsync(hours: 1));
        Assert.EndsWith("LifeEnded SnoozeEnded", await LogAfterAsync(hours: 1));
        var book = (await keeper.ReadAsync()).Book;
        Assert.Equal((1, 1), Assert.Single(book.Counts).Value);
        Assert.True(Assert.Single(book.Open) is { Note: "Noisy", WorkOrder: "7", Acknowledged: null, SnoozedUntil: null });
    }

    private void Restart()
    {
        keeper?.Dispose();
        keeper = new(shard.Database.Store, View.Stamp.Fleet, services.GetRequiredService<AlertMetrics>(), NullLogger.Instance);
        sweeper = new(keeper, shard.Grains, new(), shard.Time, NullLogger.Instance, Token);
    }

    private async Task WriteAsync(params AssetRow[] rows)
    {
        await shard.WriteAsync(rows);
        shard.Pass(150);
    }

    /// <summary>Sweeps after so long, and gives each change so far by its kind, or by the cause where an alert ended.</summary>
    private Task<string> LogAfterAsync(int hours) => LogAtAsync(shard.Time.GetUtcNow().AddHours(hours), View);

    private Task<string> LogWhenDueAsync(FleetView view) => LogAtAsync(sweeper.Due!.Value, view);

    private async Task<string> LogAtAsync(DateTimeOffset time, FleetView view)
    {
        shard.Time.SetUtcNow(time);
        await sweeper.SweepIfDueAsync(view);
        var page = await (await keeper.ReadAsync()).Log.ReadAsync(0);
        return string.Join(' ', page!.Changes.Select(change => change.Alert.Ended is { } end ? $"{end.Cause}" : $"{change.Kind}"));
    }
}
