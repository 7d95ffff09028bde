using Fleet.Server.Tests.Planning;
using static Microsoft.Playwright.Assertions;

namespace Fleet.Server.Tests.Pages;

[Collection<InBrowser>]
public sealed class PoorLibraryPageTests(SharedServer server, Browser browser)
{
    private const string Words = "too small or too varied to say much";

    [Fact]
    public async Task Predict_the_server_and_the_pages_each_say_once_that_six_bearings_are_too_few()
    {
        static IEnumerable<string> Rows(string name, int end) => Enumerable.Range(1, 10).Select(step => $"{name}-{end},{end * step},{step}");
        int[] ends = [2, 7, 15, 40, 90, 300];
        using var folder = new TemporaryFolder();
        string[] files =
        [
            "--history", folder.Write("history.csv", string.Join('\n', ["asset,time,vibration", .. ends.SelectMany(end => Rows("ended", end))])),
            "--current", folder.Write("current.csv", string.Join('\n', ["asset,time,vibration", .. Rows("running", 1), .. Rows("running", 3)])),
        ];
        var fleet = await Transformers.OnAsync(server.Endpoint, files, "--method", "survival");

        var predicted = await ToolRun.OfAsync(["predict", .. files, "--method", "survival"]);
        var said = Assert.Single(predicted.Error.Split('\n'), line => line.Contains(Words, StringComparison.Ordinal));
        Assert.Single((await fleet.ToolAsync("rank", "")).Error.Split('\n'), said);

        await using var tab = await browser.OpenAsync(server.Endpoint);
        await tab.GoToAsync(fleet.Parent);
        await Expect(tab.Text(Words)).ToHaveCountAsync(1);
        await tab.GoToAsync(fleet.AssetName("running-3"));
        await Expect(tab.Text(Words)).ToHaveCountAsync(1);
    }
}
