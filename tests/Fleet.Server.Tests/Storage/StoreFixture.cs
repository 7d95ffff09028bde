using Fleet.Hosting;
using Fleet.Storage;

namespace Fleet.Server.Tests.Storage;

/// <summary>One server for the tests of a class. The first test starts it, so that each can skip where it is missing.</summary>
public sealed class StoreFixture : IDisposable
{
    private TestStore? server;

    public void Dispose() => server?.Dispose();

    internal static ISharedStore Open(string kind, string connection) =>
        SharedStores.Open(new HostSettings { Store = Enum.Parse<StoreKind>(kind, ignoreCase: true), Connection = connection })!;

    internal async Task<TestStore> GetAsync(string kind) => server ??= await TestStore.StartAsync(kind);
}
