using Fleet.Hosting;
using Fleet.Prognostics;
using Microsoft.Extensions.Configuration;

namespace Fleet.Server.Tests.Hosts;

/// <summary>No store is contacted here.</summary>
public sealed class HostSettingsTests
{
    private const string Endpoints =
        "Fleet:AzureBlobEndpoint=https://127.0.0.1:1/blobs Fleet:AzureTableEndpoint=https://127.0.0.1:1/tables";

    [Theory]
    [InlineData("Fleet:Store=postgres", "Fleet:Connection")]
    [InlineData("Fleet:Store=azure", "Fleet:Connection")]
    [InlineData("Fleet:Store=Password=hush", "Fleet:Store")]
    [InlineData("Fleet:Conection=Password=hush", "Fleet:Conection")]
    [InlineData("Fleet:ListenAddress=everywhere", "Fleet:ListenAddress")]
    [InlineData("Fleet:Store=postgres Fleet:Connection=postgres://fleet:hush@127.0.0.1/fleet", "Fleet:Connection")]
    [InlineData("Fleet:Store=postgres Fleet:Connection=Host=127.0.0.1;Password=a;hush=b", "Fleet:Connection")]
    [InlineData("Fleet:Store=postgres Fleet:Connection=Host=127.0.0.1;Port=hush", "Fleet:Connection")]
    [InlineData("Fleet:Store=postgres Fleet:Connection=Password=hush", "Fleet:Connection")]
    [InlineData("Fleet:Store=azure Fleet:Connection=hush", "Fleet:Connection")]
    [InlineData("Fleet:Store=azure Fleet:Connection=AccountKey=hush", "Fleet:Connection")]
    [InlineData("Fleet:Store=azure Fleet:AzureBlobEndpoint=https://127.0.0.1:1/?sig=hush", "Fleet:AzureBlobEndpoint")]
    [InlineData("Fleet:Store=azure Fleet:AzureBlobEndpoint=https://127.0.0.1:1/", "Fleet:AzureTableEndpoint")]
    [InlineData($"Fleet:Store=azure {Endpoints} AZURE_CLIENT_ID=a AZURE_TENANT_ID=b", "Fleet:AzureTokenFile")]
    [InlineData($"Fleet:Store=azure {Endpoints} Fleet:Connection=hush", "not both")]
    [InlineData(Endpoints, "Fleet:Store=azure")]
    public void A_wrong_setting_is_named_and_its_secret_is_not(string settings, string named)
    {
        var error = Assert.Throws<FleetException>(() => SharedStores.Open(Read(settings)));
        Assert.Contains(named, error.Message);
        Assert.DoesNotContain("hush", error.ToString(), StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task A_workload_identity_takes_from_the_webhook_what_is_not_set()
    {
        var settings = Read(
            $"Fleet:Store=azure {Endpoints} Fleet:AzureClientId=own "
            + "AZURE_CLIENT_ID=a AZURE_TENANT_ID=b AZURE_FEDERATED_TOKEN_FILE=c");
        Assert.Equal(("own", "b", "c"), (settings.Azure.ClientId, settings.Azure.TenantId, settings.Azure.TokenFile));
        await using var store = SharedStores.Open(settings)!;
        Assert.Equal("Azure Storage at 127.0.0.1:1", store.Name);
    }

    private static HostSettings Read(string settings) =>
        HostSettings.Read(new ConfigurationBuilder().AddCommandLine(settings.Split(' ')).Build());
}
