using System.Net;
using Fleet.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;

namespace Fleet.Server.Tests.Storage;

public sealed class PostgresTablesTests(StoreFixture fixture)
    : ClusterTablesContract(fixture, "postgres"), IClassFixture<StoreFixture>;

/// <summary>These tables are Orleans' own, so they show that the tests read the contracts as Orleans does.</summary>
public sealed class AzureTablesTests(StoreFixture fixture) : ClusterTablesContract(fixture, "azure"), IClassFixture<StoreFixture>;

/// <summary>
/// What Orleans documents for <see cref="IMembershipTable"/>, <see cref="IGatewayListProvider"/> and
/// <see cref="IReminderTable"/>.
/// </summary>
public abstract class ClusterTablesContract(StoreFixture fixture, string kind) : IAsyncLifetime
{
    private static readonly DateTime Noon = new(2025, 6, 1, 12, 0, 0, DateTimeKind.Utc);

    private readonly List<IHost> hosts = [];
    private ISharedStore? store;
    private IMembershipTable silos = null!;
    private IReminderTable reminders = null!;

    public async ValueTask InitializeAsync()
    {
        store = StoreFixture.Open(kind, (await fixture.GetAsync(kind)).Connection);
        await store.PrepareAsync(Token);
        var services = Build(host => host.UseOrleans(store.KeepMembershipAndReminders));
        (silos, reminders) = (services.GetRequiredService<IMembershipTable>(), services.GetRequiredService<IReminderTable>());
        await silos.InitializeMembershipTableAsync(true, Token);
        await silos.DeleteMembershipTableEntriesAsync(ISharedStore.ClusterName, Token);
        await silos.InitializeMembershipTableAsync(true, Token);
        await reminders.StartAsync(Token);
        await reminders.TestOnlyClearTable(Token);
    }

    [Fact]
    public async Task An_inserted_silo_is_read_back_whole_with_the_next_version()
    {
        var before = await silos.ReadAllAsync(Token);
        Assert.Empty(before.Members);
        var silo = Silo(1);
        silo.SuspectTimes =
            [Tuple.Create(Silo(2).SiloAddress, Noon.AddSeconds(2)), Tuple.Create(Silo(3).SiloAddress, Noon.AddSeconds(3))];
        await InsertAsync(silo, Silo(2));

        var after = await silos.ReadRowAsync(silo.SiloAddress, Token);
        var read = Assert.Single(after.Members).Item1;
        Assert.Equal(
            (silo.SiloAddress, "silo-1", "host", SiloStatus.Active, 30_001, Noon, Noon.AddSeconds(1)),
            (read.SiloAddress, read.SiloName, read.HostName, read.Status, read.ProxyPort, read.StartTime, read.IAmAliveTime));
        Assert.Equal(silo.SuspectTimes, read.SuspectTimes);
        Assert.Equal(before.Version.Version + 2, after.Version.Version);
        Assert.NotEqual(before.Version.VersionEtag, after.Version.VersionEtag);
        Assert.Empty((await silos.ReadRowAsync(Silo(9).SiloAddress, Token)).Members);
    }

    [Fact]
    public async Task A_second_insert_a_missing_row_and_an_old_version_fail_with_no_side_effect()
    {
        var old = await InsertAsync(Silo(1));
        var table = await InsertAsync(Silo(2));
        var etag = table.TryGet(Silo(1).SiloAddress)!.Item2;
        Assert.False(await silos.InsertRowAsync(Silo(1, SiloStatus.Dead), table.Version.Next(), Token));
        Assert.False(await silos.InsertRowAsync(Silo(3), old.Version.Next(), Token));
        Assert.False(await silos.UpdateRowAsync(Silo(3), etag, table.Version.Next(), Token));
        Assert.False(await silos.UpdateRowAsync(Silo(1, SiloStatus.Dead), etag, old.Version.Next(), Token));

        var after = await silos.ReadAllAsync(Token);
        Assert.Equal(table.Version, after.Version);
        Assert.Equal([SiloStatus.Active, SiloStatus.Active], after.Members.Select(member => member.Item1.Status));
    }

    [Fact]
    public async Task Of_many_changes_to_one_version_exactly_one_wins()
    {
        var table = await InsertAsync(Silo(1));
        var won = await Task.WhenAll(Enumerable.Range(2, 12).Select(number => number % 2 == 0
            ? silos.InsertRowAsync(Silo(number, SiloStatus.Dead), table.Version.Next(), Token)
            : silos.UpdateRowAsync(Silo(1, SiloStatus.Dead), table.Members[0].Item2, table.Version.Next(), Token)));
        Assert.Single(won, true);
        var after = await silos.ReadAllAsync(Token);
        Assert.Equal(table.Version.Version + 1, after.Version.Version);
        Assert.Single(after.Members, member => member.Item1.Status == SiloStatus.Dead);
    }

    [Fact]
    public async Task A_heartbeat_changes_only_its_time_and_spoils_no_update()
    {
        var table = await InsertAsync(Silo(1));
        await silos.UpdateIAmAliveAsync(new() { SiloAddress = Silo(1).SiloAddress, IAmAliveTime = Noon.AddHours(1) }, Token);
        var after = await silos.ReadAllAsync(Token);
        Assert.Equal(
            (table.Version, SiloStatus.Active, Noon.AddHours(1)),
            (after.Version, after.Members[0].Item1.Status, after.Members[0].Item1.IAmAliveTime));

        Assert.True(await silos.UpdateRowAsync(Silo(1, SiloStatus.Dead), table.Members[0].Item2, table.Version.Next(), Token));
        Assert.Equal(SiloStatus.Dead, (await silos.ReadAllAsync(Token)).Members[0].Item1.Status);
    }

    [Fact]
    public async Task A_clean_up_removes_only_the_dead_of_whom_nothing_was_heard_since()
    {
        var (beating, suspected) = (Silo(3, SiloStatus.Dead), Silo(4, SiloStatus.Dead));
        beating.IAmAliveTime = Noon.AddDays(2);
        suspected.SuspectTimes = [Tuple.Create(beating.SiloAddress, Noon.AddDays(2))];
        await InsertAsync(Silo(1), Silo(2, SiloStatus.Dead), beating, suspected);
        await silos.CleanupDefunctSiloEntriesAsync(Noon.AddDays(1), Token);
        Assert.Equal(
            ["silo-1", "silo-3", "silo-4"],
            (await silos.ReadAllAsync(Token)).Members.Select(member => member.Item1.SiloName).Order());
    }

    [Fact]
    public async Task Gateways_are_given_the_client_ports_of_the_active_silos()
    {
        var closed = Silo(4);
        closed.ProxyPort = 0;
        await InsertAsync(Silo(1), Silo(2, SiloStatus.Joining), Silo(3, SiloStatus.Dead), closed);
        var list = Build(host => host.UseOrleansClient(store!.FindSilos)).GetRequiredService<IGatewayListProvider>();
        await list.InitializeGatewayListProviderAsync(Token);
        Assert.Equal(new Uri("gwy.tcp://127.0.0.1:30001/7"), Assert.Single(await list.GetGatewaysAsync(Token)));
    }

    [Fact]
    public async Task A_reminder_is_replaced_by_name_and_removed_only_with_its_latest_etag()
    {
        var grain = GrainId.Create("test", "A/b#c");
        var first = await reminders.UpsertRow(Reminder(grain, "wake"), Token);
        await reminders.UpsertRow(Reminder(grain, "other"), Token);
        var later = Reminder(grain, "wake");
        later.Period = TimeSpan.FromDays(400);
        var second = await reminders.UpsertRow(later, Token);

        var read = (await reminders.ReadRow(grain, "wake", Token))!;
        Assert.Equal(
            (grain, "wake", Noon, later.Period, second),
            (read.GrainId, read.ReminderName, read.StartAt, read.Period, read.ETag));
        Assert.False(await reminders.RemoveRow(grain, "wake", first!, Token));
        Assert.True(await reminders.RemoveRow(grain, "wake", second!, Token));
        Assert.False(await reminders.RemoveRow(grain, "wake", second!, Token));
        Assert.Null(await reminders.ReadRow(grain, "wake", Token));
        Assert.Equal("other", Assert.Single((await reminders.ReadRows(grain, Token)).Reminders).ReminderName);
    }

    [Fact]
    public async Task A_range_of_reminders_leaves_out_its_beginning_and_can_run_around_the_ring()
    {
        var grains = Enumerable.Range(0, 12).Select(key => GrainId.Create("test", $"{key}"))
            .OrderBy(grain => grain.GetUniformHashCode())
            .ToArray();
        await Task.WhenAll(grains.Select(grain => reminders.UpsertRow(Reminder(grain, "wake"), Token)));
        async Task<GrainId[]> ReadAsync(int begin, int end) =>
        [
            .. (await reminders.ReadRows(grains[begin].GetUniformHashCode(), grains[end].GetUniformHashCode(), Token)).Reminders
                .Select(reminder => reminder.GrainId)
                .OrderBy(grain => grain.GetUniformHashCode()),
        ];

        Assert.Equal(grains[3..11], await ReadAsync(2, 10));
        Assert.Equal(grains[..3].Append(grains[11]), await ReadAsync(10, 2));
        Assert.Equal(grains, await ReadAsync(5, 5));
    }

    public async ValueTask DisposeAsync()
    {
        hosts.ForEach(host => host.Dispose());
        await (store?.DisposeAsync() ?? ValueTask.CompletedTask);
        GC.SuppressFinalize(this);
    }

    private static MembershipEntry Silo(int number, SiloStatus status = SiloStatus.Active) => new()
    {
        SiloAddress = SiloAddress.New(IPAddress.Loopback, 11_000 + number, 7),
        SiloName = $"silo-{number}",
        HostName = "host",
        Status = status,
        ProxyPort = 30_000 + number,
        StartTime = Noon,
        IAmAliveTime = Noon.AddSeconds(1),
    };

    private static ReminderEntry Reminder(GrainId grain, string name) =>
        new() { GrainId = grain, ReminderName = name, StartAt = Noon, Period = TimeSpan.FromMinutes(1) };

    /// <summary>The host is never started: it only puts the tables together as a real one does.</summary>
    private IServiceProvider Build(Action<IHostApplicationBuilder> configure)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = ISharedStore.ClusterName);
        configure(builder);
        hosts.Add(builder.Build());
        return hosts[^1].Services;
    }

    private async Task<MembershipTableData> InsertAsync(params MembershipEntry[] entries)
    {
        foreach (var entry in entries)
        {
            Assert.True(await silos.InsertRowAsync(entry, (await silos.ReadAllAsync(Token)).Version.Next(), Token));
        }

        return await silos.ReadAllAsync(Token);
    }
}
