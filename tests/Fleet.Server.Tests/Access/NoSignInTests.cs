using System.Net;

namespace Fleet.Server.Tests.Access;

public sealed class NoSignInTests(SharedServer shared)
{
    [Theory]
    [InlineData("/v1/fleets", "Host", "localhost:8080", true)]
    [InlineData("/v1/fleets", "Host", "[::1]:9", true)]
    [InlineData("/v1/fleets", "Host", "rebound.example", false)]
    [InlineData("/v1/fleets", "Host", "localhost.rebound.example", false)]
    [InlineData("/v1/fleets", "Host", "127.0.0.1.rebound.example", false)]
    [InlineData("/metrics", "Host", "rebound.example", false)]
    [InlineData("/v1/fleets", "Origin", "own", true)]
    [InlineData("/v1/fleets", "Origin", "http://127.0.0.1:1", false)]
    [InlineData("/v1/fleets", "Origin", "https://other.example", false)]
    [InlineData("/v1/fleets", "Origin", "null", false)]
    [InlineData("/v1/fleets", "Sec-Fetch-Site", "same-origin", true)]
    [InlineData("/v1/fleets", "Sec-Fetch-Site", "same-site", false)]
    [InlineData("/v1/fleets", "Sec-Fetch-Site", "cross-site", false)]
    public async Task On_loopback_a_foreign_host_or_site_is_refused(string path, string header, string value, bool admitted)
    {
        var http = shared.Endpoint.Http;
        using var request = new HttpRequestMessage(HttpMethod.Get, path);
        request.Headers.Add(header, value == "own" ? http.BaseAddress!.GetLeftPart(UriPartial.Authority) : value);
        using var response = await http.SendAsync(request, Token);
        Assert.Equal(admitted ? HttpStatusCode.OK : HttpStatusCode.Forbidden, response.StatusCode);
    }

    [Fact]
    public async Task Beyond_loopback_neither_host_starts_without_sign_in()
    {
        using var folder = new TemporaryFolder();
        using var tool = ChildProcess.Product("fleet", ["serve", "--data", folder.Path, "--listen", "0.0.0.0"]);
        using var gateway = ChildProcess.Product("Fleet.Gateway", ["--Fleet:Address=0.0.0.0"]);
        foreach (var host in (ChildProcess[])[tool, gateway])
        {
            Assert.Matches("Fleet__AdminKey.*Fleet__ExposeWithoutSignIn", new ToolRun(await host.ExitAsync(), host.Output, host.Error).Failed());
        }
    }

    [Fact]
    public async Task The_first_key_turns_sign_in_on_for_good()
    {
        using var folder = new TemporaryFolder();
        await using var server = await InProcessServer.StartAsync(folder);
        var anyone = server.Endpoint;
        Assert.Contains("must have the role admin", (await anyone.ToolAsync("keys", "create", "first", "--role", "reader")).Failed());
        var token = (await anyone.ToolAsync("keys", "create", "first", "--role", "admin")).Succeeded().Trim();
        Assert.Contains("FLEET_TOKEN", (await anyone.ToolAsync("list")).Failed());

        // A proxy on the same machine passes its public name on.
        using var admin = anyone.As(token);
        admin.Http.DefaultRequestHeaders.Host = "fleet.example";
        Assert.Contains("first (keys/", await admin.Http.GetStringAsync("/v1/caller", Token));

        (await admin.ToolAsync("keys", "revoke", token.Split('_')[1])).Succeeded();
        Assert.Contains("FLEET_TOKEN", (await anyone.ToolAsync("list")).Failed());
    }
}
