using Fleet.Grains.Assets;
using Fleet.Hosting;
using Fleet.Silo;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Orleans.Configuration;

namespace Fleet.Server.Tests.Hosts;

public sealed class MessageSizeTests
{
    /// <summary>Orleans closes the connection on a larger message, so a training in a cluster would never end.</summary>
    [Fact]
    public async Task The_largest_life_fits_in_a_message_between_silos()
    {
        var builder = HostFrame.CreateBuilder([]);
        builder.AddFleetSilo(new() { Store = StoreKind.Postgres, Connection = "Host=127.0.0.1" }, opensPorts: false);
        await using var silo = builder.Build();
        var life = AssetLimits.Of(new Limits().ReadingsPerLife);

        var largest = silo.Services.GetRequiredService<IOptions<SiloMessagingOptions>>().Value.MaxMessageBodySize;

        Assert.True(largest > (sizeof(double) * (long)life.ValuesPerLife) + (16L * life.ReadingsPerLife));
    }
}
