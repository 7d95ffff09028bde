using Fleet.Contracts;
using Fleet.Grains.Assets;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Records;
using Orleans.Storage;

namespace Fleet.Server.Tests.Assets;

public sealed class HeadBaseTests : IDisposable
{
    private static readonly FleetKey FleetKey = new("pumps", "1");
    private static readonly AssetKey Asset = new("pump", Imported: false);
    private static readonly AssetWrite Nothing = new(Asset, ["wear"], [], [], Replace: true);

    private readonly MemoryDatabase database = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_reading_writes_a_few_kilobytes_whatever_the_lives_the_retractions_and_the_attributes(bool labelled)
    {
        var records = await OpenAsync(database);
        await WriteAsync(records, Lives(0, 3000, labelled) with { Registrations = [Attributes(100, "first")] });
        await WriteAsync(records, Nothing with { RetractedEvents = Lives(0, 1000, labelled).Events });
        Assert.Equal((1000, 100), (records.Head.Retractions.Length, records.Head.Registration.Attributes.Count));
        Assert.InRange(BytesOf(records.Head).Length, 50_000, int.MaxValue);

        // Enough for the tail to be sealed twice, and with a restart half way.
        for (var time = 0; time < 250; time++)
        {
            records = time == 125 ? await OpenAsync(database) : records;
            var before = database.BytesWritten;
            await WriteAsync(records, Nothing with { Readings = [Row(labelled ? "running" : "", 30_001 + time)] });
            Assert.InRange(database.BytesWritten - before, 1, 5000);
        }

        Assert.Equal(6250, (await OpenAsync(database)).Head.ReadingCount);
    }

    [Fact]
    public async Task A_small_asset_stays_one_record_even_with_long_names_of_many_signals()
    {
        var records = await OpenAsync(database);
        string[] columns = [.. Enumerable.Range(0, 200).Select(number => $"a signal with a rather long name {number}")];
        await WriteAsync(records, Nothing with { Columns = columns, Readings = [new("", new(1, new double[200]))] });
        await WriteAsync(records, Lives(0, 5, labelled: true) with { Registrations = [Attributes(3, "first")] });

        Assert.Equal((2, 1), (database.Writes, database.Records.Count));
    }

    [Fact]
    public async Task After_any_changes_the_store_gives_back_the_head_that_was_committed_and_holds_nothing_else()
    {
        for (var seed = 0; seed < 6; seed++)
        {
            using var own = new MemoryDatabase();
            var (random, records, bases) = (new Random(seed), await OpenAsync(own), new HashSet<long>());
            for (var step = 0; step < 80; step++)
            {
                var some = Lives(random.Next(300), random.Next(4) == 0 ? 90 : 1, labelled: random.Next(2) == 0);
                ReadingPlace[] places = [.. some.Readings.Select(row => new ReadingPlace(row.Label, row.Reading.Time))];
                await WriteAsync(records, random.Next(8) switch
                {
                    0 => Nothing with { RetractedEvents = some.Events, RetractedReadings = places },
                    1 => Nothing with { Registrations = [Attributes(random.Next(1, 30), random.Next(3) == 0 ? "" : $"{step}")] },
                    2 => Nothing with { MovedLives = [.. some.Events.Select(end => new MovedLife(end.Label, new(0), end.Event.Time, true))] },
                    3 => Nothing with { Events = [.. some.Events.Select(end => end with { Event = end.Event with { Details = new() { Note = $"{step}" } } })] },
                    4 => Nothing with { Readings = [.. some.Readings.Select(row => Row(row.Label, row.Reading.Time, step))] },
                    _ => some,
                });

                var opened = await OpenAsync(own);
                Assert.Equal(BytesOf(records.Head), BytesOf(opened.Head));
                Assert.Equal(opened.Head.IsEmpty ? own.Records.Count : 1 + opened.Parts.Count(), own.Records.Count);
                bases.UnionWith(opened.Parts.Except(opened.Head.Parts));
                records = random.Next(5) == 0 ? opened : records;
            }

            Assert.InRange(bases.Count, 3, 40);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_crash_at_any_write_leaves_the_asset_as_before_or_after_it_and_nothing_that_a_deletion_misses(bool applied)
    {
        AssetWrite[] writes = [Lives(0, 200, false), Lives(200, 1, false), Lives(201, 200, false), Lives(0, 2, true), Lives(401, 60, false)];
        for (var crash = 0; ; crash++)
        {
            using var own = new MemoryDatabase { FailFrom = crash, AppliesFailedWrite = applied };
            var (records, acknowledged) = (await OpenAsync(own), 0);
            while (acknowledged < writes.Length && await Record.ExceptionAsync(() => WriteAsync(records, writes[acknowledged])) is null)
            {
                acknowledged++;
            }

            var isDeleting = acknowledged == writes.Length;
            var isDone = isDeleting && await Record.ExceptionAsync(records.DeleteAsync) is null;
            own.FailFrom = long.MaxValue;
            records = await OpenAsync(own);
            var ends = records.Head.Events.Count();
            Assert.Contains(ends, (int[])[EndsIn(acknowledged), isDeleting ? 0 : EndsIn(acknowledged + 1)]);
            Assert.Equal(2 * ends, (await records.ListReadingsAsync(null, 10_000)).Readings.Length);
            await AssetRecords.DeleteAsync(own.Store, FleetKey, Asset);
            Assert.Empty(own.Records);
            if (isDone)
            {
                Assert.True(crash > 18, "The writes should have made a base and replaced it.");
                return;
            }
        }

        int EndsIn(int count) => writes.Take(count).Sum(write => write.Events.Length);
    }

    [Fact]
    public async Task A_second_activation_cannot_replace_the_base_of_the_first()
    {
        await WriteAsync(await OpenAsync(database), Lives(0, 200, labelled: true));
        var (first, second) = (await OpenAsync(database), await OpenAsync(database));
        await WriteAsync(first, Lives(200, 200, labelled: true));

        await Assert.ThrowsAsync<InconsistentStateException>(() => WriteAsync(second, Lives(400, 300, labelled: true)));

        Assert.Equal(400, (await OpenAsync(database)).Head.Events.Count());
    }

    [Fact]
    public async Task A_lost_base_is_damage_and_a_deletion_then_clears_what_the_head_names()
    {
        var records = await OpenAsync(database);
        await WriteAsync(records, Nothing with { Registrations = [Attributes(100, "first")] });
        var key = database.Records.Keys.Single(key => key.StartsWith("chunk", StringComparison.Ordinal));
        await WriteAsync(records, Lives(0, 70, labelled: false));
        Assert.Equal(3, database.Records.Count);
        database.Records[key] = database.Records[key] with { Bytes = new byte[40] };

        Assert.Equal(Refusal.Damaged, (await Assert.ThrowsAsync<RefusalException>(() => OpenAsync(database))).Kind);

        await AssetRecords.DeleteAsync(database.Store, FleetKey, Asset);
        Assert.Empty(database.Records);
    }

    public void Dispose() => database.Dispose();

    private static Task<AssetRecords> OpenAsync(MemoryDatabase database) => AssetRecords.OpenAsync(database.Store, FleetKey, Asset);

    private static async Task WriteAsync(AssetRecords records, AssetWrite write)
    {
        await new AssetEdit(records, write, AssetLimits.Of(1_000_000)).ApplyAsync();
        records.Rest();
    }

    private static byte[] BytesOf(AssetHead head) => RecordWriter.ToBytes((head with { Garbage = [] }).Write);

    private static LabelledReading Row(string label, double time, double wear = 0.5) => new(label, new(time, new[] { wear }));

    private static Registration Attributes(int count, string value) =>
        new(Enumerable.Range(0, count).ToDictionary(number => $"an attribute whose name is of some length {number}", _ => value));

    /// <summary>Each has two readings, and fails at the end of its own ten units of time.</summary>
    private static AssetWrite Lives(int first, int count, bool labelled)
    {
        var lives = Enumerable.Range(first, count).Select(number => (Label: labelled ? $"SN-{number}" : "", End: 10.0 * (number + 1))).ToList();
        return Nothing with
        {
            Readings = [.. lives.SelectMany(life => new[] { Row(life.Label, life.End - 4), Row(life.Label, life.End - 2) })],
            Events = [.. lives.Select(life => new LabelledEvent(life.Label, new(new(life.End), EventKind.Failed)))],
        };
    }
}
