using System.Globalization;

namespace Fleet.Server.Tests.Cluster;

/// <summary>
/// Three silos and two gateways suffer faults under load. The two stores share the faults between them, one has a fleet with components and the
/// other one without, and two silos are enough to go on with. With FLEET_CHAOS=long each store has both fleets and suffers all faults, each
/// fault meets three silos, and the scattered batches are larger. FLEET_CHAOS_SEED changes their order and their victims.
/// </summary>
public sealed class ChaosTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("postgres", true, "PauseSilo, RestartStore, RollingRestart, KillAllSilos")]
    [InlineData("azure", false, "KillTrainingSilo, KillGateway, AddSilo, KillOneOfTwoSilos")]
    public async Task Faults_lose_and_double_nothing_and_the_ranking_equals_predict(string kind, bool withComponents, string shortForm)
    {
        var seed = int.Parse(Environment.GetEnvironmentVariable("FLEET_CHAOS_SEED") ?? "1", CultureInfo.InvariantCulture);
        var random = new Random(seed);
        var isLong = Environment.GetEnvironmentVariable("FLEET_CHAOS") == "long";
        var (faults, leastSilos) = isLong ? (Enum.GetValues<Fault>(), 3) : (Array.ConvertAll(shortForm.Split(", "), Enum.Parse<Fault>), 2);
        random.Shuffle(faults);

        using var store = await TestStore.StartAsync(kind);
        using var cluster = new TestCluster(store, silos: 3, gateways: 2);
        try
        {
            await cluster.ReadyAsync();
            var scatter = (isLong ? 300 : 64, TimeSpan.FromSeconds(4));
            await using var first = new FleetUnderLoad(cluster, seed, withComponents, scatter);
            await using var second = isLong ? new FleetUnderLoad(cluster, seed, !withComponents, scatter) : null;
            List<FleetUnderLoad> fleets = second is null ? [first] : [first, second];
            await Task.WhenAll(fleets.Select(fleet => fleet.StartAsync()));
            foreach (var fault in faults)
            {
                first.Ledger.LongestStall = TimeSpan.Zero;
                await new Faults(cluster, leastSilos, first.Name, random, output.WriteLine).InflictAsync(fault);
                await Task.WhenAll(fleets.Select(fleet => fleet.FlowsAsync()));
                output.WriteLine($"{DateTime.UtcNow:T} {kind}, {fault}: the stream stood for {first.Ledger.LongestStall.TotalSeconds:F1} s.");
            }

            await Task.WhenAll(fleets.Select(fleet => fleet.CloseAndCheckAsync()));
            Assert.DoesNotContain(store.Secret, cluster.Logs);
            fleets.ForEach(fleet => output.WriteLine(fleet.Summary));
        }
        finally
        {
            var logs = Path.Combine(Repository.Root, "artifacts", $"chaos-{kind}.log");
            await File.WriteAllTextAsync(logs, cluster.Logs, Token);
            output.WriteLine($"The hosts' logs are in {logs}.");
        }
    }
}
