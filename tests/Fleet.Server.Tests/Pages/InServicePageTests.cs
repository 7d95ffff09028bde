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
}
