using Fleet.Contracts;
using Fleet.Grains;
using Fleet.Grains.Assets;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Orleans.Storage;

namespace Fleet.Server.Tests.Assets;

public sealed class AssetRecordsTests : IDisposable
{
    private static readonly FleetKey FleetKey = new("pumps", "1");
    private static readonly AssetKey Asset = new("pump", Imported: false);
    private static readonly FleetDefinition Definition = new() { Signals = ["wear"], Method = "similarity" };

    private readonly MemoryDatabase database = new();

    [Fact]
    public async Task Any_batching_order_and_repetition_gives_the_lives_of_the_plain_history()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var (readings, events) = RandomHistory(random);
            var plain = new AssetHistory();
            readings.ForEach(row => plain.Merge(row.Label, row.Timed));
            events.ForEach(row => plain.Merge(row.Label, row.Event));

            using var own = new MemoryDatabase();
            object[] rows = [.. readings, .. events, .. random.GetItems(readings.ToArray(), 50)];
            rows = [.. rows.Chunk(random.Next(1, 400)).OrderBy(_ => random.Next()).SelectMany(run => run)];
            foreach (var batch in rows.Chunk(random.Next(3, 200)))
            {
                await WriteAsync(await OpenAsync(own), [.. batch.OfType<LabelledReading>()], [.. batch.OfType<LabelledEvent>()]);
            }

            var records = await OpenAsync(own);
            var filled = new List<LifeSpan>();
            var (summary, outline) = await records.OutlineAsync(TimeAxis.Usage);
            foreach (var life in outline)
            {
                filled.Add(await FillAsync(records, life));
            }

            Assert.Equal(plain.Lives(TimeAxis.Usage, "").Select(Describe), filled.Select(Describe));
            Assert.Equal(1 + records.Parts.Count(), own.Records.Count);
            Assert.DoesNotContain(records.Head.Clocks, clock => clock.Chunks.Any(clock.NeedsDividing));
            Assert.Equal(RecordsOf(plain), RecordsOf(summary, outline));

            // As release 0.1 would have stored it.
            var bare = records.Head.Clocks.Select(clock => clock with { Chunks = [.. clock.Chunks.Select(chunk => chunk with { Divided = null })] });
            await records.CommitAsync(records.Head with { Clocks = [.. bare] }, []);
            Assert.Equal(RecordsOf(plain), RecordsOf((await records.OutlineAsync(TimeAxis.Usage)).Row, outline));
        }
    }

    [Theory]
    [InlineData(0, new[] { 54_000.0 })]
    [InlineData(1_700_000_000, new[] { 0.0, 60, 120 })]
    public async Task A_stray_reading_is_of_no_life_in_any_batching(int start, double[] strays)
    {
        for (var seed = 0; seed < 20; seed++)
        {
            using var own = new MemoryDatabase();
            var (random, rows) = (new Random(seed), Run(start + 1, 600).ToList());
            rows.InsertRange(seed * 600 / 19, strays.Select(time => Row(time)));
            foreach (var batch in rows.Chunk(random.Next(3, 700)))
            {
                await WriteAsync(await OpenAsync(own), batch);
            }

            var records = await OpenAsync(own);
            var definition = Definition with { TimeAxis = start == 0 ? TimeAxis.Usage : TimeAxis.Timestamp };
            var (row, lives) = await records.OutlineAsync(definition.TimeAxis);

            Assert.Equal(new ReadingSpan(new(start + 1), new(start + 600), 600), row.Readings);
            Assert.Equal(600, (await FillAsync(records, lives.Single())).Readings.Count);
            Assert.Equal(strays[^1], lives[0].Stray?.Time.Value);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_crash_at_any_write_loses_nothing_acknowledged_and_leaves_nothing_that_a_deletion_misses(bool applied)
    {
        LabelledReading[][] batches = [.. Run(0, 900).Chunk(120), [Row(10.5), Row(700.5)]];
        for (var crash = 0; ; crash++)
        {
            using var own = new MemoryDatabase { FailFrom = crash, AppliesFailedWrite = applied };
            var records = await OpenAsync(own);
            var acknowledged = 0;
            while (acknowledged < batches.Length && await Record.ExceptionAsync(() => WriteAsync(records, batches[acknowledged])) is null)
            {
                acknowledged++;
            }

            own.FailFrom = long.MaxValue;
            records = await OpenAsync(own);
            var stored = (await records.ListReadingsAsync(null, 10_000)).Readings.Select(row => row.Reading.Time).ToList();
            Assert.Equal(stored.Distinct().Order(), stored);
            Assert.Empty(batches.Take(acknowledged).SelectMany(batch => batch).Select(row => row.Reading.Time).Except(stored));
            await records.DeleteAsync();
            Assert.Empty(own.Records);
            if (acknowledged == batches.Length)
            {
                Assert.True(crash > 25, "The batches should have sealed and joined chunks.");
                return;
            }
        }
    }

    [Fact]
    public async Task A_second_activation_cannot_overwrite_the_first()
    {
        var (first, second) = (await OpenAsync(database), await OpenAsync(database));
        await WriteAsync(first, Run(0, 300));
        await Assert.ThrowsAsync<InconsistentStateException>(() => WriteAsync(second, Run(1000, 300)));
        await Assert.ThrowsAsync<InconsistentStateException>(() => WriteAsync(second, []));
        Assert.Equal(300, (await (await OpenAsync(database)).ListReadingsAsync(null, 1000)).Readings.Length);
    }

    [Fact]
    public async Task The_bytes_written_for_a_reading_do_not_grow_with_the_history()
    {
        var records = await OpenAsync(database);
        var time = 0;
        async Task<double> BytesPerReadingAsync(int history)
        {
            for (; time < history; time += 500)
            {
                await WriteAsync(records, Run(time, 500));
            }

            var before = database.BytesWritten;
            for (var end = time + 500; time < end; time++)
            {
                await WriteAsync(records, [Row(time)]);
            }

            return (database.BytesWritten - before) / 500.0;
        }

        var early = await BytesPerReadingAsync(1000);
        Assert.InRange(await BytesPerReadingAsync(100_000), 0, 2 * early);
    }

    [Fact]
    public async Task The_last_of_readings_that_are_sealed_together_is_not_taken_for_stray()
    {
        var records = await OpenAsync(database);
        await WriteAsync(records, Run(1, 600));
        var (row, lives) = await records.OutlineAsync(TimeAxis.Usage);

        Assert.Equal((new ReadingSpan(new(1), new(600), 600), null), (row.Readings, lives.Single().Stray));
    }

    [Fact]
    public async Task A_thinned_life_keeps_its_first_and_last_reading_and_every_so_many_between()
    {
        var records = await OpenAsync(database);
        await WriteAsync(records, Run(0, 300), [new("", new(new(450), EventKind.Failed))]);
        await WriteAsync(records, Run(300, 400));
        var lives = await records.ReadLivesAsync(Definition, [new(Asset.Name, "", 1, false), new(Asset.Name, "", 2, false)], stride: 200);

        Assert.Equal([[0, 200, 400, 450], [1, 201, 249]], lives.Select(life => life.Readings.Select(reading => reading.Time).ToArray()));
    }

    public void Dispose() => database.Dispose();

    private static Task<AssetRecords> OpenAsync(MemoryDatabase database) => AssetRecords.OpenAsync(database.Store, FleetKey, Asset);

    private static Task<WriteResult> WriteAsync(AssetRecords records, LabelledReading[] readings, LabelledEvent[]? events = null) =>
        new AssetEdit(records, new(Asset, ["wear"], readings, events ?? [], Replace: false), AssetLimits.Of(1_000_000)).ApplyAsync();

    private static async Task<LifeSpan> FillAsync(AssetRecords records, LifeSpan life) => life with
    {
        Readings = await records.ReadInPiecesAsync([life], ClockTime.BeforeAll, HeapUse.Call).SelectMany(piece => piece.Readings).ToListAsync(Token),
    };

    private static LabelledReading Row(double time, string label = "") => new(label, new(time, new[] { time / 1700 }));

    private static LabelledReading[] Run(int first, int count) =>
        [.. Enumerable.Range(first, count).Select(time => Row(time))];

    private static IEnumerable<LifeRecord> RecordsOf(AssetHistory history)
    {
        var lives = history.Lives(TimeAxis.Usage, "");
        return lives.Where(life => life.End is not null).Append(AssetHistory.Running(lives, TimeAxis.Usage)).OfType<LifeSpan>()
            .Select(life => life.ToRecord(Asset.Name, imported: false, Registration.None))
            .OrderBy(life => life.Id, LifeId.Order);
    }

    private static IEnumerable<LifeRecord> RecordsOf(AssetRow row, List<LifeSpan> outline)
    {
        var outlook = AssetHistory.Running(outline, TimeAxis.Usage) is { } running
            ? new Outlook(0, 0, running.Label, running.LastTime.Value, running.Start.Value, PrognosisStatus.Unknown, "", null)
            : null;
        return (row with { Outlook = outlook }).Records().OrderBy(life => life.Id, LifeId.Order);
    }

    private static string Describe(LifeSpan life) =>
        $"{life.Label} {life.Number} {life.Start} {life.End} {string.Join(',', life.Readings.Select(row => (row.Time, row.Values.Span[0])))}";

    /// <summary>Events fall on and between readings, and in gaps that have none.</summary>
    private static (List<LabelledReading>, List<LabelledEvent>) RandomHistory(Random random)
    {
        var readings = new List<LabelledReading>();
        var events = new List<LabelledEvent>();
        foreach (var label in new[] { "", "9", "10" }.Take(random.Next(1, 4)))
        {
            readings.AddRange(Enumerable.Range(1, 600).Where(time => time % 100 < 80).Select(time => Row(time, label)));
            foreach (var time in Enumerable.Range(0, 130).Select(step => 5 * step).Where(_ => random.Next(15) == 0))
            {
                events.Add(new(label, new(new(time), random.Next(2) == 0 ? EventKind.Failed : EventKind.Removed)
                {
                    Entry = time % 3 == 0 ? new(time - 2) : null,
                    LastSound = time % 4 == 0 ? new(time - 1) : null,
                    Count = time % 7 == 0 ? 2 + time : null,
                }));
                events.AddRange(random.Next(2) == 0 ? [new(label, new(new(time + (random.Next(3) * 2.25)), EventKind.Installed))] : []);
            }
        }

        return (readings, events);
    }
}
