using System.Text.RegularExpressions;
using static Microsoft.Playwright.Assertions;

namespace Fleet.Server.Tests.Pages;

[Collection<InBrowser>]
public sealed class InServicePageTests(SharedServer server, Browser browser)
{
    [Fact]
    public async Task A_fleet_with_no_sensors_and_few_failures_leads_with_chances_and_counts()
    {
        using var folder = new TemporaryFolder();
        var fleet = await Transformers.OnAsync(server.Endpoint, Transformers.Write(folder));
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync($"{fleet.Parent}?asOf=2020-01-01T00:00:00Z");

        await Expect(tab.Page.Locator("th").Nth(2)).ToContainTextAsync("Chance of failure");
        await Expect(tab.Text("is an extrapolation")).ToHaveCountAsync(1);
        await tab.AssertSoundAsync();

        await tab.Rows("Ranking").First.Locator("a").ClickAsync();
        await Expect(tab.Page.Locator(".card:has(h2:text-is('Attributes'))")).ToContainTextAsync("coast");
        await Expect(tab.Page.Locator(".card:has(h2:text-is('Why'))")).ToContainTextAsync("coast");
        await Expect(tab.Page.Locator(".figures dt").First).ToHaveTextAsync("Chance of failure");
        await Expect(tab.Page.Locator("main")).Not.ToContainTextAsync("reading");
        await Expect(tab.Page.Locator(".empty")).ToHaveCountAsync(0);
        await tab.AssertSoundAsync();

        await tab.OpenSectionAsync("Model");
        await Expect(tab.Page.Locator(".figures dt").First).ToHaveTextAsync("Expected failures");
        await Expect(tab.Figure("Caught by the top 5%")).ToBeVisibleAsync();
        await Expect(tab.Figure("Typical error")).ToHaveCountAsync(0);
        await tab.AssertSoundAsync();

        await tab.OpenSectionAsync("Forecast");
        await Expect(tab.Figure("Spares to hold")).ToBeVisibleAsync();
        await Expect(tab.Text("is an extrapolation")).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task An_asset_with_sensors_is_not_likened_to_the_few_that_failed()
    {
        var fleet = await server.Endpoint.CreateAsync(new() { Signals = { "wear" }, Method = "survival" });
        var ages = Enumerable.Range(0, 120).Select(number => (Name: $"pump-{number}", Age: 10 + (number % 29))).ToList();
        await fleet.IngestAsync(
            ages.SelectMany(asset => Wear.Readings(asset.Name, 50, asset.Age)),
            ages.Where((_, number) => number % 20 == 1).Select(asset => Wear.Failed(asset.Name, asset.Age)));
        await fleet.TrainAsync();
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync(fleet.AssetName("pump-20"));

        await Expect(tab.Page.Locator(".card:has(h2:text-is('Readings')) svg").First).ToBeVisibleAsync();
        await Expect(tab.Page.Locator("main")).Not.ToContainTextAsync(new Regex("past lives", RegexOptions.IgnoreCase));
        await tab.AssertSoundAsync();
    }
}
