using Fleet.Contracts;
using Fleet.Grains.Assets;
using Fleet.Prognostics.Histories;

namespace Fleet.Server.Tests.Assets;

public sealed class AssetEditTests : IDisposable
{
    private const double Day = MeterLog.Day;

    private static readonly FleetKey Key = new("pumps", "1");
    private static readonly AssetWrite Nothing = new(new("pump", Imported: false), ["wear"], [], [], Replace: false);
    private static readonly TrackerPlace AtFifty = new(1, "", new(0), new(50));

    private readonly MemoryDatabase database = new();

    public static TheoryData<string, bool> Details => new()
    {
        { "note", false }, { "recorder", false }, { "id", true }, { "component", true }, { "cause", true }, { "end", true }, { "kind", true },
        { "date", true }, { "former", true },
    };

    [Theory]
    [MemberData(nameof(Details))]
    public void Only_what_release_01_would_misread_counts_as_a_detail(string what, bool counts)
    {
        string Text(string field) => what == field ? "x" : "";
        var details = new EventDetails
        {
            Note = Text("note"),
            Recorder = Text("recorder"),
            Id = Text("id"),
            Component = Text("component"),
            Cause = Text("cause"),
            Until = what == "end" ? new(2) : null,
        };
        var row = new LabelledEvent(
            what == "date" ? AssetHistory.Calendar : "", new(new(1), what == "kind" ? EventKind.Restored : EventKind.Failed) { Details = details })
        {
            FormerTime = what == "former" ? 0 : null,
        };

        Assert.Equal((counts, counts), ((Nothing with { Events = [row] }).HasDetails, (Nothing with { RetractedEvents = [row] }).HasDetails));
    }

    [Fact]
    public async Task An_event_that_moves_or_is_withdrawn_outdates_a_tracker_that_has_passed_its_old_time()
    {
        await ApplyAsync(Nothing with { Events = [Failed(40, "1"), Failed(45, "2")] });

        Assert.Equal((true, true), await ApplyAsync(Nothing with { Events = [Failed(60, "1")] }));
        Assert.Equal((true, false), await ApplyAsync(Nothing with { Events = [Failed(70, "1")] }));
        Assert.Equal((false, false), await ApplyAsync(Nothing with { Events = [Failed(45, "2", note: "loud")] }));
        Assert.Equal((true, true), await ApplyAsync(Nothing with { Events = [new("", Failed(99, "2").Event with { Kind = EventKind.Ignored })] }));
    }

    [Fact]
    public async Task A_meter_changes_the_library_and_outdates_the_tracker_only_beside_a_dated_event()
    {
        static AssetWrite Reading(double time) => Nothing with { Readings = [new("", new(time, new[] { 0.5 }))] };

        Assert.Equal((false, false), await ApplyAsync(Reading(100) with { MeterReadings = [new(0, 0), new(10 * Day, 100)] }));
        Assert.Equal((true, true), await ApplyAsync(Nothing with { Events = [Failed(8 * Day) with { Label = AssetHistory.Calendar }] }));
        Assert.Equal((true, true), await ApplyAsync(Nothing with { MeterReadings = [new(20 * Day, 200)] }));
        Assert.Equal((false, false), await ApplyAsync(Reading(210)));

        // It belongs to the life that failed at 80.
        Assert.Equal((true, false), await ApplyAsync(Reading(70)));
    }

    [Fact]
    public async Task An_asset_at_its_limits_still_takes_corrections()
    {
        var limits = new AssetLimits(100, Events: 2) { MeterReadings = 2 };
        var first = Nothing with { Events = [Failed(1), Failed(2, "2"), Failed(3)], MeterReadings = [new(0, 0), new(Day, 5), new(2 * Day, 9)] };
        var second = Nothing with { Events = [Failed(4) with { FormerTime = 1 }, Failed(5, "2")], MeterReadings = [new(1.5 * Day, 7)] };

        var full = await new AssetEdit(await OpenAsync(database), first, limits).ApplyAsync();
        var corrected = await new AssetEdit(await OpenAsync(database), second, limits).ApplyAsync();

        Assert.Equal((4, 2, 2), (full.Stored, Assert.Single(full.RejectedEvents).Index, Assert.Single(full.RejectedMeterReadings!).Index));
        Assert.Equal(3, corrected.Stored);
        Assert.Equal([Failed(4), Failed(5, "2")], (await OpenAsync(database)).Head.Events);
    }

    [Fact]
    public async Task A_damaged_meter_costs_no_other_row_and_is_mended_by_replacing_it()
    {
        var write = Nothing with { MeterReadings = [new(Day, 5)], Events = [Failed(1)] };
        await ApplyAsync(write with { Events = [] });
        await database.Store.Chunk(Key, Nothing.Asset, (await OpenAsync(database)).Head.Meter!.Value).DiscardAsync();

        var refused = await new AssetEdit(await OpenAsync(database), write, new(100)).ApplyAsync();
        var extract = await new AssetExport(await OpenAsync(database)).ReadAsync(null);
        await ApplyAsync(write with { Replace = true });

        Assert.Contains("damaged", Assert.Single(refused.RejectedMeterReadings!).Reason);
        Assert.Equal((Failed(1), true), (Assert.Single(extract.Events), Assert.Single(extract.Losses).StartsWith("its meter", StringComparison.Ordinal)));
        Assert.Equal(write.MeterReadings, await (await OpenAsync(database)).ReadMeterAsync());
    }

    [Fact]
    public async Task Only_the_last_thousand_retractions_are_remembered()
    {
        LabelledEvent[] events = [.. Enumerable.Range(0, 1001).Select(order => Failed(order, $"{order}"))];
        await ApplyAsync(Nothing with { Events = events });
        await ApplyAsync(Nothing with { RetractedEvents = events });

        await ApplyAsync(Nothing with { Events = events });

        Assert.Equal(events[..1], (await OpenAsync(database)).Head.Events);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_crash_leaves_each_write_of_orders_meters_and_attributes_whole_or_absent(bool applied)
    {
        AssetWrite[] writes =
        [
            .. Enumerable.Range(1, 4).Select(step => Nothing with
            {
                Events = [Failed(step, "moving", "seal"), Failed(10 + step) with { FormerTime = 9 + step }, Failed(20 + step, $"{step}", "shaft")],
                RetractedEvents = [Failed(0, $"{step - 1}", "shaft")],
                MeterReadings = [new(step * Day, step)],
                Registrations = [new(new Dictionary<string, string> { ["step"] = $"{step}" })],
            }),
        ];
        for (var crash = 0; ; crash++)
        {
            using var own = new MemoryDatabase { FailFrom = crash, AppliesFailedWrite = applied };
            var (records, acknowledged) = (await OpenAsync(own), 0);
            while (acknowledged < writes.Length && await Record.ExceptionAsync(new AssetEdit(records, writes[acknowledged], new(100)).ApplyAsync) is null)
            {
                acknowledged++;
            }

            own.FailFrom = long.MaxValue;
            records = await OpenAsync(own);
            var done = (await records.ReadMeterAsync()).Length;
            Assert.InRange(done, acknowledged, acknowledged + 1);
            Assert.Equal(done == 0 ? [] : [Failed(done, "moving", "seal"), Failed(10 + done), Failed(20 + done, $"{done}", "shaft")], records.Head.Events);
            Assert.Equal(
                (Math.Max(0, done - 1), $"{done}"), (records.Head.Retractions.Length, records.Head.Registration.Attributes.GetValueOrDefault("step", "0")));
            await records.DeleteAsync();
            Assert.Empty(own.Records);
            if (acknowledged == writes.Length)
            {
                Assert.True(crash >= 12, "Each write should have stored a new record of the meter.");
                return;
            }
        }
    }

    public void Dispose() => database.Dispose();

    private static LabelledEvent Failed(double time, string id = "", string component = "", string note = "") =>
        new("", new(new(time), EventKind.Failed) { Details = new() { Id = id, Component = component, Note = note } });

    private static Task<AssetRecords> OpenAsync(MemoryDatabase store) => AssetRecords.OpenAsync(store.Store, Key, Nothing.Asset);

    private async Task<(bool ChangesLibrary, bool Outdates)> ApplyAsync(AssetWrite write)
    {
        var records = await OpenAsync(database);
        var (revision, edit) = (records.Head.LibraryRevision, new AssetEdit(records, write, new(100)));
        Assert.NotEqual(0, (await edit.ApplyAsync()).Stored);
        return (records.Head.LibraryRevision != revision, edit.Outdates(AtFifty));
    }
}
