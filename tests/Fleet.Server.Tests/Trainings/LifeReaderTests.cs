using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Server.Tests.Fleets;

namespace Fleet.Server.Tests.Trainings;

public sealed class LifeReaderTests
{
    /// <summary>Of 50 readings of one signal.</summary>
    private const int BytesOfLife = 50 * (48 + 8);

    [Theory]
    [InlineData(100, 100, 0, "")]
    [InlineData(60, 60, 0, "It learned from 60 of the library's 100 lives: a sample")]
    [InlineData(10, 0, 40, "it learned from one reading in 4.")]
    public async Task A_training_reads_the_lives_that_fit_in_an_eighth_of_the_heap_and_thins_them_where_few_do(int room, int whole, int thinned, string note)
    {
        using var fleet = await SimulatedFleet.WithHistoryAsync(lives: 0, new(heap: 8 * room * BytesOfLife));
        await fleet.EndLivesAsync("past", Enumerable.Repeat(50, 100), imported: true);
        var calls = new List<string>();
        fleet.Shard.OnCall = method =>
        {
            calls.Add(method);
            return Task.CompletedTask;
        };
        await fleet.TrainAsync();

        int Count(string method) => calls.Count(called => called == method);
        Assert.Equal((whole, thinned), (Count(nameof(IAssetGrain.ReadLivesAsync)), Count(nameof(IAssetGrain.ReadThinnedLivesAsync))));
        Assert.Equal(100, fleet.Manifest.Live!.FailedLives);
        Assert.Contains(note, string.Join(' ', fleet.Manifest.Live.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_training_that_runs_out_of_memory_is_tried_again_on_half_as_much_and_blames_no_method()
    {
        using var fleet = await SimulatedFleet.WithHistoryAsync(lives: 0, new(heap: 8 * 100 * BytesOfLife));
        await fleet.EndLivesAsync("past", Enumerable.Repeat(50, 100), imported: true);
        var (id, life) = fleet.Shard.Lives.First();
        fleet.Shard.Lives[id] = new(life, new Exhausting([.. life.Readings]));
        await fleet.TrainAsync();
        Assert.Equal((true, null), (fleet.Manifest.TrainingIsRequested, fleet.Manifest.LastAttempt));

        fleet.Shard.Lives[id] = life;
        await fleet.RunAsync(2);
        Assert.Contains(fleet.Manifest.Live!.Notes, note => note.StartsWith("It learned from 50 of", StringComparison.Ordinal));
        Assert.Equal(100 * BytesOfLife, fleet.Shard.Database.Store.Budget.RoomForLives(fleet.Shard.Time.GetUtcNow().AddHours(1)));
    }

    /// <summary>Memory runs out when it is gone through.</summary>
    private sealed class Exhausting(Reading[] readings) : IReadOnlyList<Reading>
    {
        public int Count => readings.Length;

        public Reading this[int index] => readings[index];

        public IEnumerator<Reading> GetEnumerator() => throw new InsufficientMemoryException();

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
