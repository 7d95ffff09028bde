using static Microsoft.Playwright.Assertions;

namespace Fleet.Server.Tests.Pages;

[Collection<InBrowser>]
public sealed class PolicyTests(SharedServer server, Browser browser)
{
    [Fact]
    public async Task The_browser_refuses_markup_from_a_string_and_the_tests_notice()
    {
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync("nowhere");
        await Expect(tab.Heading).ToHaveTextAsync("Not found");

        await tab.Page.EvaluateAsync("setTimeout(() => (document.querySelector('h1').innerHTML = '<b>Changed</b>'))");

        var failure = await Assert.ThrowsAsync<Xunit.Sdk.TrueException>(tab.AssertSoundAsync);
        Assert.Contains("TrustedHTML", failure.Message);
        await Expect(tab.Heading).ToHaveTextAsync("Not found");
    }

    [Fact]
    public async Task The_tests_notice_a_button_that_has_no_name()
    {
        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync("nowhere");
        await Expect(tab.Heading).ToHaveTextAsync("Not found");
        await tab.AssertSoundAsync();

        await tab.Page.EvaluateAsync("document.querySelector('h1').after(document.createElement('button'))");

        Assert.Contains("button-name", (await Assert.ThrowsAsync<Xunit.Sdk.EmptyException>(tab.AssertSoundAsync)).Message);
    }
}
