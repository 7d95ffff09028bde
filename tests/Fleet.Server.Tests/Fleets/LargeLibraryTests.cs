using Fleet.Contracts;
using Fleet.Grains.Index;
using Fleet.Prognostics;

namespace Fleet.Server.Tests.Fleets;

/// <summary>The work of the upkeep, in rows read, where the library is large enough for a few failures to be a slight change.</summary>
public sealed class LargeLibraryTests
{
    private const int Lives = 4100;

    [Fact]
    public async Task A_failure_is_scored_from_its_own_row_as_it_is_from_the_whole_library()
    {
        using var fleet = await TrainedAsync();

        // The score depends on the order, so they fail in that in which they are taken when found together.
        int[] lengths = [7, 9, 12];
        foreach (var (turn, length) in lengths.OrderBy(one => new LifeId($"pump{one}-0").Fingerprint).Index())
        {
            fleet.Shard.RowsRead = 0;
            await fleet.EndLivesAsync($"pump{length}", [length]);
            await fleet.RunAsync(20);
            Assert.Equal(turn == 0 ? Lives + 1 : 1, fleet.Shard.RowsRead);
        }

        var followed = fleet.Manifest;
        await fleet.Keeper.ChangeAsync(manifest => manifest.WithoutScores());
        fleet.Restart();
        await fleet.RunAsync(1);
        Assert.Equal((3, fleet.Manifest.Live!.LiveScore), (followed.Live!.LiveScore!.Lives, followed.Live.LiveScore));
        Assert.Equal(fleet.Manifest.ScoredLives, followed.ScoredLives);

        await fleet.RunLivesAsync("pump12", 1, age: 12);
        await fleet.RunAsync(10);
        Assert.Equal(2, fleet.Manifest.Live.LiveScore!.Lives);
    }

    [Fact]
    public async Task Readings_alone_set_off_no_pass_but_the_hourly_one_and_an_end_that_is_taken_back_a_training_at_once()
    {
        using var fleet = await TrainedAsync();
        for (var age = 2; age < 20; age++)
        {
            await fleet.RunLivesAsync("running", 10, age);
            await fleet.RunAsync(10);
        }

        // The one pass is for the assets that came into service.
        Assert.Equal(Lives + 10, fleet.Shard.RowsRead);
        await fleet.RunAsync(3600);
        Assert.Equal(2 * (Lives + 10), fleet.Shard.RowsRead);

        var gone = new AssetKey("past-0", Imported: false);
        await fleet.Shard.Refresher.ChangeAsync([gone], 0, (_, _) => Task.FromResult(fleet.Shard.Rows.Remove(gone)));
        await fleet.RunAsync(15);
        Assert.Equal(Lives - 1, fleet.Manifest.Live!.FailedLives);
    }

    [Fact]
    public void A_page_ends_at_a_bounded_number_of_rows_and_lives_and_has_no_quantiles_for_a_library()
    {
        var table = new ShardTable();
        EndedLife[] lives = [.. Enumerable.Range(1, 99).Select(number => new EndedLife("", number, number, number + 1, true))];
        Array.ForEach(Alerts.AlertDesk.Rows(25, safe: 10), row => table.Set(table.FindOrAdd(row.Asset), row with { Lives = lives }));

        var pages = Array.ConvertAll([0, 10, 20], position => table.Revisions.Read(new(RowKind.Lives), position));

        Assert.Equal([(10, 10), (10, 20), (5, null)], pages.Select(page => (page.Rows.Length, page.Next)));
        Assert.All(pages.SelectMany(page => page.Rows), row => Assert.Null(row.Outlook!.Remaining));
    }

    private static async Task<SimulatedFleet> TrainedAsync()
    {
        var fleet = await SimulatedFleet.WithHistoryAsync(lives: 0);
        await fleet.EndLivesAsync("past", Enumerable.Range(0, Lives).Select(number => 6 + (number % 7)));
        await fleet.TrainAsync();
        await fleet.RunAsync(10);
        Assert.Equal(Lives, fleet.Shard.RowsRead);
        fleet.Shard.RowsRead = 0;
        return fleet;
    }
}
