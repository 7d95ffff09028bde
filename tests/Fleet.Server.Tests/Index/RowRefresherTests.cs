using Fleet.Contracts;
using Fleet.Prognostics;
using static Fleet.Server.Tests.Alerts.AlertDesk;
using static Fleet.Server.Tests.Index.SimulatedShard;

namespace Fleet.Server.Tests.Index;

public sealed class RowRefresherTests
{
    /// <summary>The first round comes from 50 to 150 ms after a write.</summary>
    private const int FirstRound = 150;

    private static readonly AssetKey Asset = new("a", false);
    private static readonly FleetStamp NextStamp = FirstStamp with { Generation = 2 };

    [Fact]
    public async Task Readings_that_come_close_together_share_one_prediction()
    {
        using var shard = await StartAsync();
        for (var readings = 1; readings <= 4; readings++)
        {
            await shard.WriteAsync(Row(10, readings));
            shard.Pass(12);
        }

        Assert.Empty(shard.Asked);
        shard.Pass(FirstRound - 48);
        Assert.Equal(4, shard.Table.Find(Asset)!.Row!.ReadingCount);
        await shard.RunAsync(120);
        Assert.Equal(["a"], shard.Asked);
    }

    [Fact]
    public async Task A_write_during_a_prediction_gets_another()
    {
        using var shard = await StartAsync();
        var answer = new TaskCompletionSource();
        shard.OnCall = _ => answer.Task;
        await shard.WriteAsync(Row(10, readings: 1));
        shard.Pass(FirstRound);
        await shard.WriteAsync(Row(10, readings: 2));
        answer.SetResult();
        Assert.Equal((2, 0), (shard.Table.Find(Asset)!.Row!.ReadingCount, shard.Refresher.Pending));
    }

    [Fact]
    public async Task A_new_model_reaches_eight_assets_at_a_time_and_the_most_urgent_first()
    {
        using var shard = await StartAsync();
        await shard.WriteAsync([.. Enumerable.Range(1, 20).Reverse().Select(safe => Row(safe, asset: $"{safe}"))]);
        shard.Pass(FirstRound);
        shard.Asked.Clear();
        var answers = new List<TaskCompletionSource>();
        shard.OnCall = _ =>
        {
            answers.Add(new());
            return answers[^1].Task;
        };

        shard.Refresher.Follow(NextStamp);
        shard.Pass(10_000);
        foreach (var (asked, outdated) in new[] { (8, 20), (16, 12), (20, 4), (20, 0) })
        {
            Assert.Equal((asked, outdated), (shard.Asked.Count, shard.Refresher.State.Outdated));
            answers[..asked].ForEach(answer => answer.TrySetResult());
        }

        Assert.Equal(Enumerable.Range(1, 20).Select(safe => $"{safe}"), shard.Asked);
    }

    [Fact]
    public async Task A_row_that_was_being_made_when_a_model_came_is_made_again()
    {
        using var shard = await StartAsync();
        var answer = new TaskCompletionSource();
        shard.OnCall = _ => answer.Task;
        await shard.WriteAsync(Row(10));
        shard.Pass(FirstRound);
        shard.Refresher.Follow(NextStamp);
        shard.Refresher.Follow(FirstStamp);
        answer.SetResult();
        Assert.Equal(2, shard.Table.Find(Asset)!.Generation);
    }

    [Theory]
    [InlineData(31, 2, 0)]
    [InlineData(32, 2, 80)]
    [InlineData(32, 20, 250)]
    public async Task Under_heavy_writes_a_round_is_followed_by_a_pause_of_forty_times_its_length(int inFlight, int round, int pause)
    {
        using var shard = await StartAsync();
        var began = new List<DateTimeOffset>();
        shard.OnCall = _ =>
        {
            began.Add(shard.Time.GetUtcNow());
            return Task.Delay(TimeSpan.FromMilliseconds(round), shard.Time, Token);
        };
        await shard.WriteAsync(Rows(9, safe: 10));
        var stored = new TaskCompletionSource<bool>();
        var slow = shard.Refresher.ChangeAsync([new("asset-0", false)], inFlight, (_, _) => stored.Task);
        shard.Pass(1000);
        stored.SetResult(true);
        await slow;
        Assert.Equal(round + pause, (began[8] - began[0]).TotalMilliseconds);
    }

    /// <summary>Eight rows for each pause would take 160 s.</summary>
    [Fact]
    public async Task Under_heavy_writes_every_row_has_its_turn_within_100_seconds_and_an_urgent_one_within_three()
    {
        using var shard = await StartAsync();
        AssetRow[] rows = [.. Enumerable.Range(1, 5000).Reverse().Select(safe => Row(safe, asset: $"{safe}"))];
        await shard.WriteAsync(rows);
        shard.Pass(FirstRound);
        shard.Asked.Clear();
        shard.OnCall = _ => Task.Delay(TimeSpan.FromMilliseconds(10), shard.Time, Token);
        var stored = new TaskCompletionSource<bool>();
        var slow = shard.Refresher.ChangeAsync([new("1", false)], 32, (_, _) => stored.Task);
        await shard.WriteAsync(rows);
        shard.Pass(3000);
        Assert.Empty(Enumerable.Range(1, 24).Select(safe => $"{safe}").Except(shard.Asked));
        Assert.Equal((true, TimeSpan.FromSeconds(3)), (shard.Asked.Count < 500, shard.Refresher.Lag));

        shard.Refresher.Hurry([shard.Table.Find(new("99", false))!]);
        shard.Pass(300);
        Assert.Contains("99", shard.Asked);
        shard.Pass(93_000);
        Assert.Equal((0, TimeSpan.Zero), (shard.Refresher.Pending, shard.Refresher.Lag));
        stored.SetResult(true);
        await slow;
    }

    [Fact]
    public async Task An_asset_that_fails_to_answer_is_asked_each_second_until_it_does()
    {
        using var shard = await StartAsync();
        shard.OnCall = _ => shard.Asked.Count <= 2 ? throw new TimeoutException() : Task.CompletedTask;
        await shard.WriteAsync(Row(10));
        var written = shard.Time.GetUtcNow();
        shard.Pass(1000);
        Assert.Single(shard.Asked);
        shard.Pass(1000);
        Assert.Equal((2, written), (shard.Asked.Count, shard.Refresher.State.OldestWrite));
        shard.Pass(FirstRound);
        Assert.Equal((1, 0), (shard.Table.Counts.Running, shard.Refresher.Pending));
    }

    [Fact]
    public async Task A_damaged_asset_becomes_unknown_and_is_not_asked_again()
    {
        using var shard = await StartAsync();
        await shard.WriteAsync(Row(10));
        shard.Pass(FirstRound);
        shard.OnCall = _ => throw new RefusalException(Refusal.Damaged, "It is damaged.");
        await shard.WriteAsync(Row(10));
        await shard.RunAsync(10);
        var outlook = shard.Table.Find(Asset)!.Row!.Outlook!;
        Assert.Equal((2, PrognosisStatus.Unknown, "It is damaged.", null), (shard.Asked.Count, outlook.Status, outlook.Reason, outlook.Remaining));
    }

    [Fact]
    public async Task An_asset_that_a_later_release_wrote_is_unknown_and_marked_until_it_can_be_read()
    {
        using var shard = await StartAsync();
        shard.OnCall = _ => throw new RefusalException(Refusal.Precondition, "It is too new.");
        await shard.WriteAsync(Row(10));
        await shard.RunAsync(300);
        Assert.Equal(("It is too new.", true), (shard.Table.Find(Asset)!.Row!.Outlook!.Reason, Assert.Single(await shard.StoredAsync()).Marked));

        shard.OnCall = _ => Task.CompletedTask;
        await shard.RunAsync(120);
        Assert.Equal(10, shard.Table.Find(Asset)!.Row!.Outlook!.Remaining!.Safe);
    }

    [Fact]
    public async Task A_mark_is_durable_before_the_change_reaches_the_asset()
    {
        using var shard = await StartAsync();
        var marked = await shard.Refresher.ChangeAsync([Asset], 1, async (_, _) => Assert.Single(await shard.StoredAsync()).Marked);
        Assert.Equal([true], marked);
    }

    [Fact]
    public async Task A_change_whose_mark_cannot_be_stored_reaches_no_asset()
    {
        using var shard = await StartAsync();
        shard.Database.FailFrom = 0;
        await Assert.ThrowsAsync<RefusalException>(() => shard.WriteAsync(Row(10)));
        Assert.Empty(shard.Rows);
    }

    [Fact]
    public async Task A_mark_outlasts_a_change_by_twenty_seconds()
    {
        using var shard = await StartAsync();
        await shard.WriteAsync(Row(10));
        shard.Pass(19_999);
        await shard.Refresher.SaveAsync(null);
        Assert.True(Assert.Single(await shard.StoredAsync()).Marked);
        shard.Pass(1);
        await shard.Refresher.SaveAsync(null);
        Assert.False(Assert.Single(await shard.StoredAsync()).Marked);
    }

    [Fact]
    public async Task A_mark_is_lifted_only_once_the_stored_row_is_right()
    {
        using var shard = await StartAsync();
        var answer = new TaskCompletionSource();
        shard.OnCall = _ => answer.Task;
        await shard.WriteAsync(Row(10, readings: 7));
        await shard.RunAsync(60);
        Assert.True(Assert.Single(await shard.StoredAsync()).Marked);

        answer.SetResult();
        for (var second = 1; second <= 15; second++)
        {
            await shard.RunAsync(1);
            var stored = Assert.Single(await shard.StoredAsync());
            Assert.Equal(second < 15 ? (true, null) : (false, 7), (stored.Marked, stored.Row?.ReadingCount));
        }
    }

    [Fact]
    public async Task A_replaced_shard_passes_changes_on_for_thirty_seconds_at_most()
    {
        using var shard = await StartAsync();
        await shard.WriteAsync(Row(10));
        var marks = shard.Database.Records.Single(record => record.Key.StartsWith("marks/", StringComparison.Ordinal));
        shard.Database.Records[marks.Key] = marks.Value with { Version = marks.Value.Version + 1 };
        shard.Pass(29_999);
        await shard.WriteAsync(Row(10));
        shard.Pass(1);
        await Assert.ThrowsAsync<Orleans.Storage.InconsistentStateException>(() => shard.WriteAsync(Row(10)));
    }

    [Fact]
    public async Task After_a_change_of_unknown_outcome_the_asset_stays_marked_and_is_asked_again_ninety_seconds_later()
    {
        using var shard = await StartAsync();
        await shard.WriteAsync(Row(10, readings: 1));
        await Assert.ThrowsAsync<TimeoutException>(() => shard.Refresher.ChangeAsync<bool>([Asset], 1, (_, _) => throw new TimeoutException()));
        await shard.RunAsync(89);
        Assert.Equal((1, true), (shard.Asked.Count, Assert.Single(await shard.StoredAsync()).Marked));

        // The call that was given up for lost arrives.
        shard.Rows[Asset] = Row(10, readings: 2);
        await shard.RunAsync(2);
        Assert.Equal(2, shard.Table.Find(Asset)!.Row!.ReadingCount);
        await shard.RunAsync(120);
        Assert.Equal((2, false), (shard.Asked.Count, Assert.Single(await shard.StoredAsync()).Marked));
    }

    [Fact]
    public async Task A_restart_asks_only_the_marked_assets_at_once_and_again_when_no_earlier_call_can_arrive()
    {
        using var shard = await StartAsync();
        await shard.WriteAsync([.. Rows(20, safe: 10), Row(10, readings: 1)]);
        await shard.RunAsync(30);
        await shard.WriteAsync(Row(10, readings: 2));
        shard.Asked.Clear();

        await shard.RestartAsync();
        Assert.Equal(1, shard.Table.Find(Asset)!.Row!.ReadingCount);
        await shard.RunAsync(89);
        Assert.Equal((1, 2), (shard.Asked.Count, shard.Table.Find(Asset)!.Row!.ReadingCount));
        await shard.RunAsync(2);
        Assert.Equal(["a", "a"], shard.Asked);
    }

    /// <summary>A shard of release 0.1 leaves such rows, with no mark, for the assets that a later silo wrote.</summary>
    [Fact]
    public async Task A_restart_asks_again_for_an_asset_that_could_not_be_read()
    {
        using var shard = await StartAsync();
        shard.OnCall = _ => throw new RefusalException(Refusal.Damaged, "It is damaged.");
        await shard.WriteAsync(Row(10));
        await shard.RunAsync(60);
        shard.OnCall = _ => Task.CompletedTask;
        await shard.RestartAsync(FirstStamp with { Model = new(1, 1, 1) });
        shard.Pass(FirstRound);
        Assert.Equal(10, shard.Table.Find(Asset)!.Row!.Outlook!.Remaining!.Safe);
    }

    [Fact]
    public async Task A_new_status_from_a_later_silo_is_not_stored()
    {
        using var shard = await StartAsync();
        await shard.WriteAsync(Row(10, status: (PrognosisStatus)60));
        await shard.RunAsync(30);
        Assert.Equal(PrognosisStatus.Unknown, Assert.Single(await shard.StoredAsync()).Row!.Outlook!.Status);
    }

    [Fact]
    public async Task A_restart_catches_up_with_a_model_that_came_meanwhile()
    {
        using var shard = await StartAsync();
        await shard.WriteAsync(Rows(20, safe: 10));
        await shard.RunAsync(30);
        await shard.RestartAsync(NextStamp);
        Assert.Equal(20, shard.Refresher.State.Outdated);
        shard.Pass(FirstRound);
        Assert.Equal(0, shard.Refresher.State.Outdated);
    }

    [Fact]
    public async Task Pages_of_128_rows_are_stored_in_turn_and_only_where_they_changed()
    {
        using var shard = await StartAsync();
        await shard.WriteAsync(Rows(300, safe: 10));
        var stored = new List<int>();
        for (var second = 1; second <= 15; second++)
        {
            await shard.RunAsync(1);
            stored.Add((await shard.StoredAsync()).Count(slot => slot.Row is not null));
        }

        // The second page has the first turn, and the first page the last.
        Assert.Equal([128, .. Enumerable.Repeat(172, 13), 300], stored);
        await shard.RunAsync(30);
        var writes = shard.Database.Writes;
        await shard.RunAsync(30);
        Assert.Equal(writes, shard.Database.Writes);
    }

    [Theory]
    [InlineData(9000, true)]
    [InlineData(10_000, false)]
    public async Task A_wait_for_fresh_rows_ends_with_them_or_after_ten_seconds(int answersAfter, bool isFresh)
    {
        using var shard = await StartAsync();
        var index = new FleetIndex(shard.Grains, FirstStamp, shard.Time);
        var answer = new TaskCompletionSource();
        shard.OnCall = method => method == nameof(IAssetGrain.SummarizeAsync) ? answer.Task : Task.CompletedTask;
        await shard.WriteAsync(Row(10));
        var waiting = index.FreshenAsync(Token);
        shard.Pass(answersAfter);
        answer.SetResult();
        shard.Pass(1000);
        Assert.Equal(isFresh, await waiting.WaitAsync(Patience, Token));
    }
}
