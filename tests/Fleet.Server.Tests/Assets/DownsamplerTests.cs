using Fleet.Contracts;
using Fleet.Grains.Assets;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Server.Tests.Assets;

public sealed class DownsamplerTests : IDisposable
{
    private const int Most = 800;
    private const int Repair = 3333;

    private static readonly FleetKey Key = new("pumps", "1");
    private static readonly AssetWrite Nothing =
        new(new("pump", Imported: false), ["wear", "speed", "oil"], [], [], Replace: false) { Downsampling = new("speed > 100") };

    private readonly MemoryDatabase database = new();
    private AssetLimits limits = new(Most);

    [Theory]
    [InlineData(1, 1, 4000)]
    [InlineData(2, 90, 30_000)]
    [InlineData(3, 5000, 30_000)]
    public async Task A_long_life_stays_within_its_limit_and_keeps_all_that_marks_a_change(int seed, int longestBatch, int length)
    {
        var (random, sent) = (new Random(seed), Run(1, length));
        await WriteAsync(Nothing with { Events = [new("", new(new(Repair + 0.5), EventKind.Repaired))] });
        for (var (done, count) = (0, 0); done < length; done += count)
        {
            count = Math.Min(random.Next(1, longestBatch + 1), length - done);
            Assert.Equal(count, (await WriteAsync(Nothing with { Readings = sent[done..(done + count)] })).Stored);
            Assert.InRange((await OpenAsync()).Head.ReadingCount, Math.Min(done + count, Most / 3), Most);
        }

        var (records, kept) = (await OpenAsync(), await StoredAsync());
        var times = kept.Select(row => (int)row.Time.Value).ToList();
        var all = Enumerable.Range(1, length).ToList();
        Assert.All(kept, row => Assert.Equal(ValuesAt((int)row.Time.Value), row.Values.ToArray()));
        Assert.Equal(all.TakeLast(Most / 4), times.TakeLast(Most / 4));
        Assert.Empty(all.Where(time => time is 1 or Repair or Repair + 1 || Runs(time) != Runs(time - 1) || IsSampled(time)).Except(times));
        Assert.Equal(all.SkipLast(1).Count(Runs), times.Zip(times.Skip(1)).Where(pair => Runs(pair.First)).Sum(pair => pair.Second - pair.First));
        Assert.InRange(times.Zip(times.Skip(1), (before, after) => after - before).Max(), 2, 6 * length / Most);
        Assert.InRange(times.SkipLast(Most / 4).Average(time => time % 2), 0.4, 0.6);
        Assert.Equal(1 + records.Parts.Count(), database.Records.Count);
        Assert.InRange(records.Parts.Count(), 1, 16);

        var writes = database.BytesWritten;
        var again = await WriteAsync(Nothing with { Readings = [.. sent.OrderBy(_ => random.Next())] });
        Assert.Equal((0, 0, writes), (again.Stored, again.RejectedReadings.Length, database.BytesWritten));
    }

    [Fact]
    public async Task A_late_reading_is_stored_only_where_it_would_have_been_kept()
    {
        await WriteAsync(Nothing with { Readings = [.. Run(1, 2000), .. Run(3001, 7000)] });
        var times = (await StoredAsync()).Select(row => (int)row.Time.Value).ToList();
        var dropped = Enumerable.Range(10, 100).Except(times).First();
        async Task<(int, int)> SendAsync(double time, double[] values, bool replace = false, FailureFlag[]? flags = null) =>
            await WriteAsync(Nothing with { Readings = [new("", new(time, values))], Replace = replace, Flags = flags }) is var result
                ? (result.Stored, result.RejectedReadings.Length)
                : default;

        Assert.Equal(0, (await WriteAsync(Nothing with { Readings = Run(1, 2000), Downsampling = null, IsLogged = true })).Stored);
        Assert.Equal((0, 0), await SendAsync(dropped, [99, 900, double.NaN]));
        Assert.Equal((0, 0), await SendAsync(dropped, ValuesAt(dropped), flags: [FailureFlag.Down]));
        Assert.Equal((0, 1), await SendAsync(times[5], [99, 900, double.NaN]));
        Assert.Equal((1, 0), await SendAsync(times[5], [99, 900, double.NaN], replace: true));
        Assert.Equal((1, 0), await SendAsync(2500, ValuesAt(2500)));
        Assert.Equal((1, 0), await SendAsync(dropped + 0.25, [1, 900, 7]));
        Assert.Equal((1, 0), await SendAsync(dropped + 0.5, [1, 0, double.NaN]));
        Assert.Equal((1, 0), await SendAsync(dropped, ValuesAt(dropped), flags: [FailureFlag.Up]));
        Assert.Equal(1, (await WriteAsync(Nothing with { Readings = Run(Enumerable.Range(500, 99).Except(times).First(), 1), Downsampling = null })).Stored);
    }

    [Fact]
    public async Task Lives_keep_their_ends_and_a_short_one_keeps_every_reading()
    {
        static FailureFlag FlagAt(double time) => time is (>= 300 and < 303) or (>= 5000 and < 5200) ? FailureFlag.Up : FailureFlag.Down;
        foreach (var batch in Run(1, 9000).Chunk(700))
        {
            await WriteAsync(Nothing with { Readings = batch, Flags = [.. batch.Select(row => FlagAt(row.Reading.Time))] });
        }

        // A removal that is recorded late cuts a period in two, and the later life goes on.
        await WriteAsync(Nothing with { Events = [new("", new(new(7000.5), EventKind.Removed))] });
        await WriteAsync(Nothing with { Readings = Run(9001, 9000) });

        var (row, _) = await (await OpenAsync()).OutlineAsync(TimeAxis.Usage);
        var times = (await StoredAsync()).Select(stored => (int)stored.Time.Value).ToList();
        var ends = (await OpenAsync()).Head.Events.Where(known => known.Event is { EndsLife: true, EndsFailedReadings: false });
        Assert.Equal([300, 5000, 7000.5], ends.Select(known => known.Event.Time.Value));
        Assert.Equal(3, row.Lives.Length);
        Assert.Empty(Enumerable.Range(1, 303).Concat([4999, 5000, 5199, 5200]).Except(times));
        Assert.InRange(times.Count(time => time > 7000), Most / 3, Most);
        Assert.Equal(0, (await WriteAsync(Nothing with { Readings = [.. Run(400, 4500), .. Run(5300, 12_000)] })).Stored);
    }

    [Fact]
    public async Task A_life_of_nothing_but_starts_and_stops_fills_up_and_says_so()
    {
        var rows = Enumerable.Range(1, Most + 1).Select(time => new LabelledReading("", new(time, new[] { 1.0, 900 * (time % 2), 1 }))).ToArray();
        await WriteAsync(Nothing with { Readings = rows });

        var refused = await WriteAsync(Nothing with { Readings = Run(Most + 2, 1) });

        Assert.Contains("Downsampling has not made enough room", Assert.Single(refused.RejectedReadings).Reason);
        Assert.Equal(Most + 1, (await StoredAsync()).Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_crash_at_any_write_leaves_a_whole_life_that_the_retry_completes(bool isApplied)
    {
        await WriteAsync(Nothing with { Readings = Run(1, 650) });
        var (before, batch) = (database.Records.ToArray(), Nothing with { Readings = Run(651, 3000) });
        for (var (crash, hasCrashed) = (0, true); hasCrashed; crash++)
        {
            database.Records.Clear();
            Array.ForEach(before, record => database.Records[record.Key] = record.Value);
            (database.FailFrom, database.AppliesFailedWrite) = (database.Writes + crash, isApplied);
            hasCrashed = await Record.ExceptionAsync(() => WriteAsync(batch)) is not null;
            database.FailFrom = long.MaxValue;
            Assert.True(hasCrashed || crash > 8);

            Assert.Empty((await WriteAsync(batch)).RejectedReadings);
            await WriteAsync(Nothing with { Readings = Run(3651, 1) });
            var times = (await StoredAsync()).Select(row => (int)row.Time.Value).ToList();
            Assert.InRange(times.Count, Most / 3, Most);
            Assert.Equal(Enumerable.Range(1, 3651).TakeLast(Most / 4), times.TakeLast(Most / 4));
            Assert.InRange(times.Zip(times.Skip(1), (first, next) => next - first).Max(), 2, 13);
            Assert.Equal(1 + (await OpenAsync()).Parts.Count(), database.Records.Count);
        }
    }

    [Fact]
    public async Task One_write_rewrites_only_a_small_part_of_a_large_life_and_leaves_its_tracker()
    {
        const int Readings = 20_000;
        limits = new(Readings, int.MaxValue);
        var (wide, values) = (Nothing with { Columns = [.. Enumerable.Range(0, 200).Select(column => $"s{column}")], Downsampling = null }, new double[200]);
        LabelledReading[] Rows(int first, int count) => [.. Enumerable.Range(first, count).Select(time => new LabelledReading("", new(time, values)))];
        await WriteAsync(wide with { Readings = Rows(1, Readings) });
        var (records, checkpoint) = (await OpenAsync(), new Checkpoint(7, new(1, "", new(0), new(Readings))));
        await records.CommitAsync(records.Head with { Checkpoints = [checkpoint] }, []);
        var (whole, reads) = (database.BytesWritten, database.Reads);

        var result = await WriteAsync(wide with { Readings = Rows(Readings + 1, 1), Downsampling = new(null) });

        Assert.Equal(1, result.Stored);
        Assert.InRange(database.BytesWritten - whole, 1, whole / 8);
        Assert.InRange(database.Reads - reads, 1, 32);
        Assert.InRange((await OpenAsync()).Head.ReadingCount, 0.8 * Readings, 0.95 * Readings);
        Assert.Equal([checkpoint], (await OpenAsync()).Head.Checkpoints);
    }

    public void Dispose() => database.Dispose();

    private static bool Runs(int time) => time % 1000 < 900;

    private static bool IsSampled(int time) => time % 777 == 0;

    private static double[] ValuesAt(int time) => [Math.Sin(time), Runs(time) ? 900 : 0, IsSampled(time) ? time : double.NaN];

    private static LabelledReading[] Run(int first, int count) =>
        [.. Enumerable.Range(first, count).Select(time => new LabelledReading("", new(time, ValuesAt(time))))];

    private Task<AssetRecords> OpenAsync() => AssetRecords.OpenAsync(database.Store, Key, Nothing.Asset);

    private async Task<List<TimedReading>> StoredAsync() =>
        [.. (await (await OpenAsync()).ListReadingsAsync(null, 10_000)).Readings.Select(row => row.Timed)];

    private async Task<WriteResult> WriteAsync(AssetWrite write)
    {
        var records = await OpenAsync();
        var result = await new AssetEdit(records, write, limits).ApplyAsync();
        await Downsampler.MakeRoomAsync(records, write, limits);
        return result;
    }
}
