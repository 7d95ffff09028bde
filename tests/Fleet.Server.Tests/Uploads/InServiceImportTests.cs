using Fleet.Contracts;
using Fleet.Server.Tests.Backups;

namespace Fleet.Server.Tests.Uploads;

/// <summary>Registers and tables of lifetimes, on their way from files to a server with no signals.</summary>
public sealed class InServiceImportTests(SharedServer shared) : IDisposable
{
    private const string Register = "asset,installed,maker,power\na,2001-01-01,X,5.5\nb,2005-01-01,Y,\nc,2010-01-01,X,7\n";
    private const string Log = "asset,time,event\na,2020-01-01,failed\n";

    private readonly TemporaryFolder folder = new();
    private readonly Endpoint server = shared.Endpoint;

    [Fact]
    public async Task A_register_and_a_log_make_a_fleet_and_the_same_files_again_change_nothing()
    {
        var fleet = await server.CreateAsync(new());
        string[] files = ["--register", Write("register", Register), "--events", Write("log", Log)];

        Assert.Equal("current,4,4,0,0,0,0", await ImportAsync(fleet, files));
        var (before, etag) = (await fleet.DataAsync(), (await fleet.GetAsync()).Etag);
        Assert.Equal("current,4,0,4,0,0,0", await ImportAsync(fleet, files));

        Assert.Equal((before, etag), (await fleet.DataAsync(), (await fleet.GetAsync()).Etag));
        Assert.Equal(["b", "c"], (await fleet.RankAsync()).Select(row => row.Asset).Order());
        Assert.Equal(new Dictionary<string, string> { ["maker"] = "X", ["power"] = "5.5" }, (await fleet.AssetAsync("a")).Attributes.ToDictionary());
    }

    [Fact]
    public async Task A_row_of_a_later_register_is_new_where_an_attribute_or_a_date_is()
    {
        var fleet = await server.CreateAsync(new());
        await ImportAsync(fleet, "--register", Write("register", Register));
        const string Later = "asset,installed,failed,maker\na,2001-01-01,,X\nb,2005-01-01,2021-01-01,Y\nc,2010-01-01,,Z\nd,2150-01-01,2151-01-01,X\n";

        Assert.Equal("current,4,2,1,1,0,0", await ImportAsync(fleet, "--register", Write("later", Later)));

        Assert.Equal(new Dictionary<string, string> { ["maker"] = "Z", ["power"] = "7" }, (await fleet.AssetAsync("c")).Attributes.ToDictionary());
        Assert.Equal("b", Assert.Single(await fleet.LivesAsync()).Id.Asset);
    }

    [Fact]
    public async Task A_register_with_no_dates_leaves_the_time_axis_to_the_files_that_follow()
    {
        var fleet = await server.CreateAsync(new());

        await ImportAsync(fleet, "--register", Write("register", "asset,maker\na,X\n"));
        await ImportAsync(fleet, "--events", Write("log", $"{Log}a,2001-01-01,installed\n"));

        Assert.Equal(V1.TimeAxis.Timestamp, (await fleet.GetAsync()).Definition.TimeAxis);
        Assert.True(Assert.Single(await fleet.LivesAsync()).Failed);
    }

    [Fact]
    public async Task The_index_alone_gives_the_lives_of_a_table_of_lifetimes_with_the_attributes_of_a_later_register()
    {
        await using var own = await InProcessServer.StartAsync(folder);
        var fleet = await own.Endpoint.CreateAsync(new());
        var table = Write("lifetimes", "asset,age,failed,entry,count,last_sound,maker\na,0,1,,,,X\nb,9,1,2,,7,Y\nc,12,0,,40,,X\n");

        Assert.Equal("history,3,3,0,0,0,0", await ImportAsync(fleet, "--lifetimes", table));
        Assert.Equal("history,3,0,3,0,0,0", await ImportAsync(fleet, "--lifetimes", table));
        await ImportAsync(fleet, "--register", Write("register", "asset,site\nb,north\n"));

        var index = new FleetIndex(own.Grains, (await own.Grains.GetGrain<IFleetGrain>(fleet.Name).FindAsync())!.Stamp);
        await index.CatchUpWithWritesAsync(Token);
        var lives =
            from life in (await LifeListing.ReadAsync(index, Token)).Records
            let end = life.End!.Value
            orderby life.Id.Asset
            let attributes = life.Registration.Attributes.Values.Order(StringComparer.Ordinal)
            select $"{end.Time} {end.Kind} {end.Entry} {end.LastSound} {end.Count} {string.Join(' ', attributes)}";
        Assert.Equal(["0 Failed 0   X", "9 Failed 2 7  Y north", "12 Removed 0  40 X"], lives);
    }

    public void Dispose() => folder.Dispose();

    private static async Task<string> ImportAsync(TestFleet fleet, params string[] files) =>
        (await fleet.Server.ToolAsync(["import", fleet.Name, .. files, "--format", "csv"])).Succeeded().Split('\n')[1];

    private string Write(string name, string text)
    {
        folder.Write($"{name}.csv", text);
        return folder.PathOf($"{name}.csv");
    }
}
