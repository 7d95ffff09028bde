using System.Text.RegularExpressions;
using Fleet.Server.Tests.Backups;
using Fleet.V1;
using static Microsoft.Playwright.Assertions;

namespace Fleet.Server.Tests.Pages;

[Collection<InBrowser>]
public sealed class AssetPageTests(SharedServer server, Browser browser)
{
    [Fact]
    public async Task A_failure_is_recorded_with_its_new_part_and_can_be_taken_back()
    {
        var fleet = await Pumps.OnAsync(server.Endpoint);
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync(fleet.AssetName(Pumps.Slashes));

        await tab.Button("Record a failure").ClickAsync();
        await Expect(tab.Field("Counter")).ToHaveValueAsync("36");
        await tab.Field("Counter").FillAsync("1e20");
        await tab.Field("Counter").PressAsync("Enter");
        await Expect(tab.Problem).ToContainTextAsync("time");
        await tab.AssertSoundAsync();
        await tab.Field("Counter").FillAsync("38.5");
        await tab.Page.Keyboard.PressAsync("Enter");

        await Expect(tab.Text("No reading yet in this life")).ToBeVisibleAsync();
        Assert.Equal([(EventKind.Failed, 38.5, ""), (EventKind.Installed, 38.5, "")], await EventsAsync(fleet, Pumps.Slashes));

        await tab.Button("Take back").First.ClickAsync();
        await tab.Button("Take it back").ClickAsync();
        await Expect(tab.Heading).ToContainTextAsync("Not in service");
        Assert.Equal([(EventKind.Failed, 38.5, "")], await EventsAsync(fleet, Pumps.Slashes));
        await tab.AssertSoundAsync();
    }

    [Fact]
    public async Task Another_load_is_drawn_beside_the_present_one()
    {
        var fleet = await server.Endpoint.FillWithLoadsAsync(new() { Signals = { "wear" }, Threshold = 1, Method = "wiener" });
        await fleet.TrainAsync();
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync(fleet.AssetName("hard"));
        await Expect(tab.Text("This assumes load 1.4 from")).ToBeVisibleAsync();

        await tab.Page.GetByLabel("What if load were").FillAsync("0.5");
        await tab.Button("Compare").ClickAsync();

        await Expect(tab.Text("The load of 0.5 lies outside the range of the library")).ToBeVisibleAsync();
        await Expect(tab.Text("Forecast with load")).ToHaveTextAsync(["Forecast with load 1.4", "Forecast with load 0.5"]);
        await tab.AssertSoundAsync();
    }

    [Fact]
    public async Task A_replacement_is_dated_in_the_browsers_time_zone_and_starts_a_labelled_life()
    {
        var fleet = await server.Endpoint.CreateAsync(new() { Signals = { "wear" }, TimeAxis = TimeAxis.Timestamp });
        await fleet.IngestAsync([Wear.Reading("pump", 1706745600, 0.5, label: "old")]);
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync(fleet.AssetName("pump"));

        await Expect(tab.Text("the last on 1 Feb 2024, 08:00")).ToBeVisibleAsync();
        await tab.Button("Record a replacement").ClickAsync();
        await tab.Field("When").FillAsync("2024-04-03T08:00");
        await tab.Field("Label of the new life").FillAsync("new");
        await tab.Button("Record the replacement").ClickAsync();

        await Expect(tab.Text("Life new")).ToBeVisibleAsync();
        var events = await EventsAsync(fleet, "pump");
        Assert.Equal([(EventKind.Installed, 1712102400, "new"), (EventKind.Removed, 1712102400, "old")], events);
        await tab.AssertSoundAsync();
    }

    [Fact]
    public async Task A_failure_of_a_component_is_recorded_by_its_date_with_a_cause_and_a_note()
    {
        var fleet = await server.Endpoint.FillWithOrdersAsync();
        await fleet.IngestAsync([], [new(Orders.Dated("7", 70, EventKind.Installed)) { Note = "Overhauled after the second leak", Id = "WO-3" }]);
        await fleet.TrainAsync();
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync(fleet.AssetName("7"));
        await Expect(tab.Rows("Events").Nth(2)).ToContainTextAsync(new Regex("Failed.*Seal A.*1 Mar 2020, 14:00.*until 2 Mar 2020, 08:00.*WO-1"));

        await tab.Button("Record a failure").ClickAsync();
        await tab.Field("Component").SelectOptionAsync("Seal A");
        await tab.Field("When").FillAsync("2020-03-21T08:00");
        await tab.Field("Cause").FillAsync("dry run");
        await tab.Field("Note").FillAsync("<b>smoke</b>");
        await tab.AssertSoundAsync();
        await tab.Button("Record the failure").ClickAsync();

        await Expect(tab.Text("<b>smoke</b>")).ToBeVisibleAsync();
        var installed = new Event(Orders.Dated("7", 80, EventKind.Installed)) { Component = "Seal A" };
        Assert.Equal([new(installed) { Kind = EventKind.Failed, Cause = "dry run", Note = "<b>smoke</b>" }, installed], (await fleet.EventsAsync("7"))[^2..]);
        await tab.Rows("Events").Filter(new() { HasText = "WO-3" }).GetByText("Take back").ClickAsync();
        await tab.Button("Take it back").ClickAsync();
        await Expect(tab.Text("WO-3")).ToHaveCountAsync(0);
        await tab.AssertSoundAsync();
    }

    [Fact]
    public async Task A_life_too_long_to_count_still_shows_its_last_reading()
    {
        var fleet = await server.Endpoint.CreateAsync();
        await fleet.IngestAsync([.. Wear.Readings("long", 20_001)]);
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync(fleet.AssetName("long"));

        await Expect(tab.Text("Many readings, the last at")).ToContainTextAsync("20,001");
    }

    [Fact]
    public async Task A_chart_is_read_out_by_the_keyboard()
    {
        var fleet = await Pumps.OnAsync(server.Endpoint);
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync(fleet.AssetName(Pumps.Chinese));
        var chart = tab.Page.Locator("fleet-plot").First;

        await chart.PressAsync("Home");
        await chart.PressAsync("ArrowRight");

        // (2 / 50)^1.5 + 0.01 sin(100) = 0.0029363
        await Expect(chart.Locator(".readout > *")).ToHaveTextAsync(["Age 2 cycles", "wear: 0.002936"]);
    }

    private static async Task<List<(EventKind, double, string)>> EventsAsync(TestFleet fleet, string asset) =>
        (await fleet.EventsAsync(asset)).ConvertAll(one => (one.Kind, one.Time, one.Life));
}
