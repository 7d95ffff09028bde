using Fleet.V1;
using Grpc.Core;

namespace Fleet.Server.Tests.Records;

public sealed class FullDiskTests : IDisposable
{
    private const int Assets = 20;
    private const int ReadingsInStep = 50;

    private readonly TemporaryFolder folder = new();

    /// <summary>The server's disk is a file system of 8 MB that only it has mounted.</summary>
    [Fact]
    public async Task On_a_full_disk_writes_fail_clearly_and_go_on_once_there_is_space()
    {
        var data = Directory.CreateDirectory(folder.PathOf("data")).FullName;
        string[] mounting = ["-rm", "sh", "-c", "mount -t tmpfs -o size=8m none \"$0\" && exec \"$@\"", data];
        Assert.SkipUnless(await RunsAsync("unshare", [.. mounting, "true"]), "This system lets no user mount a tmpfs.");
        var dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string[] serving = [dotnet, Path.Combine(AppContext.BaseDirectory, "fleet.dll"), "serve", "--data", data];
        using var process = new ChildProcess("unshare", [.. mounting, .. serving, "--http-port", "0", "--grpc-port", "0"]);
        var ports = (await process.SaysAsync(@"Serving gRPC on (\S+) and HTTP on (\S+)\. ")).Groups;
        using var server = new Endpoint(new(ports[1].Value), new(ports[2].Value));
        var ballast = $"/proc/{process.Id}/root{data}/ballast";
        await File.WriteAllBytesAsync(ballast, new byte[7 << 20], Token);

        await FillAndFreeAsync(server, "disk is full", () =>
        {
            File.Delete(ballast);
            return Task.CompletedTask;
        });
    }

    [Fact]
    public async Task At_a_limit_on_the_size_of_files_writes_fail_clearly_and_none_that_was_acknowledged_is_lost()
    {
        Assert.SkipUnless(await RunsAsync("prlimit", ["--version"]), "Only Linux can limit the files of a running process.");
        (string Fleet, int Steps) written;
        using (var server = await ServerProcess.StartAsync(folder.Path))
        {
            async Task LimitAsync(string bytes) =>
                Assert.True(await RunsAsync("prlimit", ["-p", $"{server.Process.Id}", $"--fsize={bytes}:"]));
            await LimitAsync("1000000");
            written = await FillAndFreeAsync(server.Endpoint, "cannot write to its disk", () => LimitAsync("unlimited"));
        }

        await using var restarted = await InProcessServer.StartAsync(folder);
        await AssertHoldsAsync(new(restarted.Endpoint, written.Fleet), written.Steps);
    }

    public void Dispose() => folder.Dispose();

    private static async Task<bool> RunsAsync(string program, string[] arguments)
    {
        if (!OperatingSystem.IsLinux())
        {
            return false;
        }

        using var process = new ChildProcess("env", [program, .. arguments]);
        return await process.ExitAsync() == 0;
    }

    private static IEnumerable<Reading> Step(int step) =>
        from asset in Enumerable.Range(0, Assets)
        from time in Enumerable.Range(1 + (step * ReadingsInStep), ReadingsInStep)
        select Wear.Reading($"{asset}", time, Math.Sin(asset + time));

    private static async Task AssertHoldsAsync(TestFleet fleet, int steps)
    {
        foreach (var sent in Enumerable.Range(0, steps).SelectMany(Step).GroupBy(reading => reading.Asset))
        {
            Assert.Equal(sent, (await fleet.ReadingsAsync(sent.Key)).Take(steps * ReadingsInStep));
        }
    }

    /// <summary>Writes until several writes have failed, and then on. Returns how many steps were acknowledged.</summary>
    private async Task<(string Fleet, int Steps)> FillAndFreeAsync(Endpoint server, string cause, Func<Task> free)
    {
        var fleet = await server.CreateAsync();
        var steps = 0;
        for (var failures = 0; failures < 5;)
        {
            Assert.True(steps < 1000, "The disk never filled.");
            try
            {
                Assert.Empty((await fleet.IngestAsync(Step(steps))).RejectedReadings);
                steps++;
            }
            catch (RpcException refusal)
            {
                Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
                Assert.Contains(cause, refusal.Status.Detail);
                failures++;
            }
        }

        Assert.NotEqual(0, steps);
        await AssertHoldsAsync(fleet, steps);
        (await server.ToolAsync("backup", folder.PathOf("fleet.bak"))).Succeeded();

        await free();
        using var client = new FleetClient(server.Grpc);
        for (var last = steps + 3; steps < last; steps++)
        {
            await client.Readings.IngestAsync(new() { Parent = fleet.Parent, Readings = { Step(steps) } }, Endpoint.Call);
        }

        await AssertHoldsAsync(fleet, steps);
        Assert.Equal(
            Enumerable.Repeat((double)steps * ReadingsInStep, Assets), (await fleet.RankAsync()).Select(row => row.Time));
        return (fleet.Name, steps);
    }
}
