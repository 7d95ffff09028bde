using Fleet.Gateway;
using Fleet.Hosting;
using Fleet.Silo;
using Fleet.V1;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Fleet.Server.Benchmarks;

/// <summary>A silo and a gateway in this process, on loopback and SQLite.</summary>
internal sealed class HostedServer(WebApplication app) : IAsyncDisposable
{
    /// <summary>Of the whole process so far.</summary>
    public static double ProcessorSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    public FleetClient Client { get; } = new(new Uri(app.Urls.Last()));

    public IGrainFactory Grains => app.Services.GetRequiredService<IGrainFactory>();

    /// <summary>The megabytes that are left after a full collection.</summary>
    public static double MeasureHeap() => GC.GetTotalMemory(forceFullCollection: true) / 1e6;

    public static async Task<HostedServer> StartAsync(string folder, Action<IServiceCollection> replace, CancellationToken cancellation)
    {
        var builder = HostFrame.CreateBuilder(["--Logging:LogLevel:Fleet=Warning"]);
        var settings = new HostSettings { Connection = SiloSetup.SqliteConnection(folder), HttpPort = 0, GrpcPort = 0 };
        builder.AddFleetSilo(settings, opensPorts: false);
        builder.AddFleetGateway(settings);
        replace(builder.Services);
        var app = builder.Build().MapFleetGateway();
        await app.StartAsync(cancellation);
        return new(app);
    }

    /// <summary>Measures at a tenth of the size and then at all of it, each in a new folder, and prints both rows of figures with their ratios.</summary>
    /// <param name="size">The larger.</param>
    /// <param name="columns">That of the size, and then those of the figures.</param>
    /// <param name="measure">Given a folder and a size.</param>
    /// <param name="warmUp">Whether to begin at a hundredth, so that the others do not pay for compiling the code.</param>
    public static async Task CompareAsync(int size, string[] columns, Func<string, int, Task<double[]>> measure, bool warmUp = false)
    {
        static void Print(string first, IEnumerable<double> figures) =>
            Console.WriteLine($"| {first} | {string.Join(" | ", figures.Select(figure => FormattableString.Invariant($"{figure:#,0.###}")))} |");

        Console.WriteLine($"| {string.Join(" | ", columns)} |\n|{string.Concat(columns.Select(_ => "---|"))}");
        var rows = new List<double[]>();
        foreach (var count in new[] { size / 100, size / 10, size }.Skip(warmUp ? 0 : 1))
        {
            var folder = Directory.CreateTempSubdirectory("fleet-benchmark-");
            try
            {
                rows.Add(await measure(folder.FullName, count));
                Print(FormattableString.Invariant($"{count:N0}"), rows[^1]);
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        }

        Print("Ratio", rows[^1].Zip(rows[^2], (large, small) => large == small ? 1 : Math.Round(large / small, 1)));
    }

    public static async Task UntilAsync(Func<Task<bool>> holds, CancellationToken cancellation)
    {
        while (!await holds())
        {
            await Task.Delay(200, cancellation);
        }
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await app.StopAsync();
        await app.DisposeAsync();
    }
}
