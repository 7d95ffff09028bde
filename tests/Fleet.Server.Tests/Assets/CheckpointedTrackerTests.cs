using Fleet.Contracts;
using Fleet.Grains;
using Fleet.Grains.Assets;
using Fleet.Grains.Models;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;
using Microsoft.Extensions.Time.Testing;

namespace Fleet.Server.Tests.Assets;

public sealed class CheckpointedTrackerTests : IDisposable
{
    private const int Length = 100_000;

    private static readonly AssetKey Asset = new("pump", Imported: false);
    private static readonly string[] Signals = ["wear", "heat"];

    private readonly MemoryDatabase database = new();
    private readonly FakeTimeProvider time = new();
    private readonly ComputeLimiter limiter;
    private readonly AssetHistory plain = new();
    private CheckpointedTracker tracker = null!;
    private AssetRecords records = null!;
    private LiveModel live = null!;

    public CheckpointedTrackerTests() => limiter = new(new(), time);

    [Theory]
    [InlineData("forest", "")]
    [InlineData("similarity", "")]
    [InlineData("wiener", "bearing")]
    public async Task After_any_late_readings_services_and_restarts_it_answers_exactly_as_a_replay_of_the_whole_life(string method, string component)
    {
        var random = new Random(method.Length);
        await StartAsync(method, component);
        var end = 0;
        for (var step = 0; step < 40; step++)
        {
            var count = random.Next(1, step % 8 == 0 ? 3000 : 200);
            await WriteAsync(Enumerable.Range(end + 1, count).Select(at => Row(at, random)));
            end += count;
            var late = Math.Max(1, end - (int)Math.Pow(end, random.NextDouble()));
            await WriteAsync(random.Next(3) == 0 ? [] : Enumerable.Range(late, 5).Select(at => Row(at - 0.5, random)));
            await WriteAsync([], step % 15 == 14 ? [new(new(late + 0.25), step > 20 ? EventKind.Repaired : EventKind.Recalibrated)] : []);
            await (random.Next(3) == 0 ? WakeAsync(component) : Task.CompletedTask);

            Assert.Equal(Replayed(), await PredictAsync());
        }

        Assert.InRange(records.Head.Checkpoints.Length, 2, 8);
        Assert.Equal(1 + records.Head.Parts.Count(), database.Records.Count);
    }

    [Theory]
    [InlineData("")]
    [InlineData("bearing")]
    public async Task A_late_reading_finds_a_checkpoint_within_a_multiple_of_its_lateness_however_long_the_life(string component)
    {
        var random = new Random(1);
        await StartAsync("wiener", component);
        var end = 0;
        foreach (var count in Enumerable.Repeat(170, 40).Prepend(60_000))
        {
            await WriteAsync(Enumerable.Range(end + 1, count).Select(at => Row(at, random)));
            end += count;
            await PredictAsync();
            await WakeAsync(component);

            var times = records.Head.Checkpoints.Select(checkpoint => checkpoint.Place.Time.Value).Prepend(0).ToList();
            Assert.All([1, 120, 1000, 5000], lateness => Assert.InRange(end - times.Last(at => at < end - lateness), lateness, (8 * lateness) + 520));
            Assert.InRange(times.Count - 1, 2, 7);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_replay_that_outlasts_its_turn_goes_on_in_the_next_even_after_a_restart(bool restarts)
    {
        var random = new Random(1);
        await StartAsync("wiener", "");
        foreach (var batch in Enumerable.Range(1, 5000).Chunk(1000))
        {
            await WriteAsync(batch.Select(at => Row(at, random)));
        }

        // Each chunk but the first of a turn comes too late.
        var turns = 0;
        database.OnRead = _ => time.Advance(TimeSpan.FromSeconds(restarts ? 2 : 3));
        while (await Record.ExceptionAsync(PredictAsync) is { } error)
        {
            Assert.Equal(Refusal.Unfinished, Assert.IsType<RefusalException>(error).Kind);
            Assert.InRange(++turns, 1, 5);
            await (restarts ? WakeAsync("") : Task.CompletedTask);
        }

        Assert.NotEqual(0, turns);
        Assert.Equal(Replayed(), await PredictAsync());
    }

    public void Dispose()
    {
        limiter.Dispose();
        database.Dispose();
    }

    private static TimedReading Row(double at, Random random, int length = Length) =>
        new(new(at), new[] { (at / length) + (0.01 * random.NextDouble()), Math.Pow(at / length, 2) + (0.05 * random.NextDouble()) });

    private async Task StartAsync(string method, string component)
    {
        var random = new Random(0);
        var library = Enumerable.Range(8, 6).Select(tenths => tenths * Length / 10).Select(length => new Life(
            new($"past-{length}"),
            [.. Enumerable.Range(1, length / 1000).Select(step => new Reading(1000 * step, Row(1000 * step, random, length).Values))],
            length,
            failed: true));
        live = new(7, Model.Train(new() { Signals = Signals, Method = method }, library, null, Token), new Dictionary<long, double>());
        await WakeAsync(component);
    }

    private async Task WakeAsync(string component) =>
        (records, tracker) = (await AssetRecords.OpenAsync(database.Store, new("pumps", "1"), Asset), new(component, limiter));

    private async Task WriteAsync(IEnumerable<TimedReading> readings, LifeEvent[]? events = null)
    {
        LabelledReading[] rows = [.. readings.Select(reading => LabelledReading.Of("", reading))];
        var edit = new AssetEdit(records, new(Asset, Signals, rows, [.. (events ?? []).Select(one => new LabelledEvent("", one))], false), AssetLimits.None);
        await edit.ApplyAsync();
        tracker.Notice(edit);
        Array.ForEach(rows, row => plain.Merge("", row.Timed));
        Array.ForEach(events ?? [], one => plain.Merge("", one));
    }

    private async Task<(double, double, double, string)> PredictAsync()
    {
        var (_, lives) = await records.OutlineAsync(TimeAxis.Usage, tracker.Component);
        var running = LifeInService.Of(lives, Registration.None, TimeAxis.Usage, LifeRules.Plain)!;
        return Figures((await tracker.PredictAsync(records, live, running, limiter.BeginTurn(isAwaited: false), Adjustment.None, false)).Item1);
    }

    private (double, double, double, string) Replayed()
    {
        var running = LifeInService.Of(plain.Lives(TimeAxis.Usage, tracker.Component), Registration.None, TimeAxis.Usage, LifeRules.Plain)!;
        var fresh = running.Prepare(live.Model.NewTracker());
        running.Span.ByAge(live.Model.Definition).ForEach(fresh.Observe);
        return Figures(fresh.Predict());
    }

    private static (double, double, double, string) Figures(Prognosis prognosis) =>
        (prognosis.Remaining!.Rul, prognosis.Remaining.Lower, prognosis.Remaining.Upper, prognosis.Reason);
}
