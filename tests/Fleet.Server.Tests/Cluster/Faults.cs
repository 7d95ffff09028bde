using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;
using Fleet.V1;
using Grpc.Core;

namespace Fleet.Server.Tests.Cluster;

internal enum Fault
{
    KillSilo,
    KillTrainingSilo,
    KillGateway,
    PauseSilo,
    RestartStore,
    LoseStoreForLong,
    RollingRestart,
    AddSilo,
    KillOneOfTwoSilos,
    KillAllSilos,
}

/// <summary>
/// Does harm to a cluster with two gateways, after giving it new silos where it has fewer than <paramref name="leastSilos"/>.
/// </summary>
internal sealed class Faults(TestCluster cluster, int leastSilos, string fleet, Random random, Action<string> report)
{
    private static readonly TimeSpan PromisedRecovery = TimeSpan.FromSeconds(60);

    /// <summary>Longer than a call may take, and than a silo may go without a heartbeat.</summary>
    private static readonly TimeSpan LongOutage = TimeSpan.FromSeconds(35);

    public async Task InflictAsync(Fault fault)
    {
        await ReplenishAsync();
        await (fault switch
        {
            Fault.KillSilo => KillAsync(AnySilo()),
            Fault.KillTrainingSilo => KillTrainingSiloAsync(),
            Fault.KillGateway => KillGatewayAsync(),
            Fault.PauseSilo => PauseAsync(AnySilo()),
            Fault.RestartStore => RestartStoreAsync(TimeSpan.Zero),
            Fault.LoseStoreForLong => RestartStoreAsync(LongOutage),
            Fault.RollingRestart => RollAsync(),
            Fault.AddSilo => AddSiloAsync(),
            Fault.KillOneOfTwoSilos => KillOneOfTwoAsync(),
            _ => KillAllAsync(),
        });
        await cluster.ReadyAsync();
    }

    private static int Trainings(HostProcess silo) => Regex.Count(silo.Process.Error, "is being trained, as requested");

    private HostProcess AnySilo() => cluster.Silos[random.Next(cluster.Silos.Count)];

    private Task ReplenishAsync()
    {
        cluster.AddSilos(leastSilos - cluster.Silos.Count);
        return cluster.ReadyAsync();
    }

    private async Task KillAsync(HostProcess silo)
    {
        var others = cluster.Silos.Count - 1;
        silo.Process.Kill();
        await AwaitAnswersAsync($"SIGKILL of one of {others + 1} silos");
        Assert.Equal(others, cluster.Silos.Count);
    }

    private async Task KillTrainingSiloAsync(int triesLeft = 10)
    {
        var before = cluster.Silos.ToDictionary(silo => silo, Trainings);
        var tool = ToolRun.OfAsync(["train", fleet], cluster.Address);
        var clock = Stopwatch.StartNew();
        HostProcess? training;
        while ((training = before.Keys.FirstOrDefault(silo => Trainings(silo) > before[silo])) is null)
        {
            Assert.True(clock.Elapsed < Patience, "No silo has logged the training.");
            await Task.Delay(2, Token);
        }

        await KillAsync(training);
        (await tool.WaitAsync(Patience, Token)).Succeeded();

        // Where the model was done before the signal came, this was only the kill of some silo.
        if (Regex.IsMatch(training.Process.Error.Split("is being trained, as requested")[^1], "has a new model"))
        {
            Assert.True(triesLeft > 1, "Every training was done before its silo could be killed.");
            await ReplenishAsync();
            await KillTrainingSiloAsync(triesLeft - 1);
        }
    }

    private Task KillGatewayAsync()
    {
        var gateway = cluster.GatewayInUse;
        gateway.Process.Kill();
        cluster.AddGateway(gateway.GrpcPort);
        return Task.CompletedTask;
    }

    private async Task PauseAsync(HostProcess silo)
    {
        var witness = cluster.Silos.First(other => other != silo);
        await silo.Process.SignalAsync("STOP");
        await AwaitAnswersAsync("SIGSTOP of a silo");
        await witness.Process.SaysAsync($"The silo {silo.Name} at .* was declared dead");
        await silo.Process.SignalAsync("CONT");
        Assert.Equal(1, await silo.Process.ExitAsync());
        Assert.Contains("This silo is out of the cluster", silo.Process.Error);
    }

    private async Task RestartStoreAsync(TimeSpan outage)
    {
        List<HostProcess> hosts = [.. cluster.Silos, .. cluster.Gateways];
        await cluster.Store.StopAsync();
        foreach (var host in hosts)
        {
            await host.UntilHealthAsync("ready", HttpStatusCode.ServiceUnavailable);
            Assert.Equal(HttpStatusCode.OK, await host.HealthAsync("live"));
        }

        await Task.Delay(outage, Token);
        await cluster.Store.StartAsync();
        await Task.WhenAll(hosts.Select(host => host.ReadyAsync()));
    }

    private async Task RollAsync()
    {
        foreach (var silo in cluster.Silos)
        {
            cluster.AddSilos(1);
            await cluster.ReadyAsync();
            await silo.StopAsync();
        }

        foreach (var gateway in cluster.Gateways)
        {
            await gateway.StopAsync();
            cluster.AddGateway(gateway.GrpcPort);
            await cluster.ReadyAsync();
        }
    }

    private async Task AddSiloAsync()
    {
        cluster.AddSilos(1);
        await cluster.ReadyAsync();
        await cluster.Silos[0].Process.SaysAsync($"The silo {cluster.Silos[^1].Name} at .* is in the cluster");
    }

    private async Task KillOneOfTwoAsync()
    {
        while (cluster.Silos.Count > 2)
        {
            await AnySilo().StopAsync();
        }

        await AwaitAnswersAsync("a graceful stop");
        await KillAsync(AnySilo());
    }

    /// <summary>How long a process takes to load depends on the machine, so the promised time runs from when they are live.</summary>
    private async Task KillAllAsync()
    {
        cluster.Silos.ForEach(silo => silo.Process.Kill());
        var clock = Stopwatch.StartNew();
        cluster.AddSilos(leastSilos);
        await Task.WhenAll(cluster.Silos.Select(silo => silo.UntilHealthAsync("live", HttpStatusCode.OK)));
        await AwaitAnswersAsync($"new silos were live, which was {clock.Elapsed.TotalSeconds:F1} s after SIGKILL of all");
    }

    /// <summary>Asks through every gateway until, in one round, every asset answers.</summary>
    private async Task AwaitAnswersAsync(string cause)
    {
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(cluster.Gateways.Select(async gateway =>
        {
            using var server = gateway.Connect();
            Task AskAsync(string asset) => server.Assets.GetAssetAsync(
                new() { Name = ResourceNames.Asset(fleet, asset) },
                deadline: DateTime.UtcNow.AddSeconds(3),
                cancellationToken: Token).ResponseAsync;

            while (await Record.ExceptionAsync(() => Task.WhenAll(Ledger.AssetNames.Select(AskAsync))) is { } error)
            {
                Assert.True(
                    error is RpcException { StatusCode: StatusCode.Unavailable or StatusCode.DeadlineExceeded }, error.Message);
                Assert.True(
                    clock.Elapsed < PromisedRecovery, $"After {cause}, some asset still does not answer: {error.Message}");
                await Task.Delay(500, Token);
            }
        }));
        report($"Every asset answered {clock.Elapsed.TotalSeconds:F1} s after {cause}.");
    }
}
