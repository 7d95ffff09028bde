using System.Globalization;

namespace Fleet.Server.Tests.Uploads;

/// <summary>A server answers as <c>fleet predict</c> does from the same export, however it is split over time.</summary>
public sealed class WorkOrderImportTests(SharedServer shared) : IDisposable
{
    private static readonly SimulatedPart[] Seal = [new("", 2.5, 9000)];
    private static readonly SimulatedPart[] Parts = [new("seal", 2.5, 9000, "leak"), new("seal", 1, 30_000, "dirt"), new("bearing", 3.5, 30_000)];

    private readonly TemporaryFolder folder = new();
    private readonly Endpoint server = shared.Endpoint;

    [Theory]
    [InlineData("meters")]
    [InlineData("components")]
    [InlineData("components and meters")]
    [InlineData("repaired")]
    [InlineData("late log")]
    [InlineData("sensors")]
    public async Task An_export_that_comes_month_by_month_gives_the_answers_of_the_whole(string kind)
    {
        var site = kind switch
        {
            "meters" => new SimulatedSite(40, Seal, hasMeters: true),
            "components" or "components and meters" => new(40, Parts, hasMeters: kind != "components"),
            "repaired" => new(40, [new("", 2.5, 15_000)], hasMeters: false, isRepaired: true),
            "late log" => new(60, Seal, hasMeters: true, recordDays: 900),
            _ => new(40, Seal, hasMeters: true, hasSensor: true),
        };
        string[] reading = ["--method", "survival", .. site.HasSensor ? ["--time", "run hours"] : Array.Empty<string>()];
        string[] question = ["--as-of", $"{SimulatedSite.Today:O}", "--by", $"{SimulatedSite.Today.AddDays(120):O}", "--format", "csv"];
        var fleet = Endpoint.NewName();
        (await server.ToolAsync(["create", fleet, .. reading])).Succeeded();

        DateOnly?[] cuts = [null, .. Enumerable.Range(0, 4).Select(month => new DateOnly(2023, 11, 15).AddMonths(month)), null];
        foreach (var (from, until) in cuts.Zip(cuts.Skip(1)))
        {
            (await server.ToolAsync(["import", fleet, .. Files(site, from, until)])).Succeeded();
        }

        (await server.ToolAsync("train", fleet)).Succeeded();
        var served = Rows((await server.ToolAsync(["rank", fleet, .. question])).Succeeded());
        var direct = Rows((await ToolRun.OfAsync(["predict", .. Files(site, null, null), .. reading, .. question])).Succeeded());

        Assert.Equal(site.InService.Order(), served.Keys.Order());
        Assert.All(direct, row =>
        {
            double Number(Dictionary<string, string> cells, string name) => double.Parse(cells[name], CultureInfo.InvariantCulture);
            Assert.Equal(row.Value.Keys, served[row.Key].Keys);
            Assert.Equal(Number(row.Value, "time"), Number(served[row.Key], "time"), 1e-3);
            Assert.Equal(Number(row.Value, "probability"), Number(served[row.Key], "probability"), 0.015);
            Assert.Equal(1, Number(served[row.Key], "safe") / Number(row.Value, "safe"), 0.05);
        });
    }

    [Fact]
    public async Task A_machine_whose_last_life_has_ended_is_ranked_again_once_a_model_has_assets_run_on()
    {
        var fleet = await server.CreateAsync(new() { TimeAxis = V1.TimeAxis.Timestamp });
        folder.Write("first.csv", "asset,time,event\na,2020-01-01,installed\nb,2020-01-01,installed\nc,2020-01-01,installed\na,2021-01-01,failed\n");
        folder.Write("later.csv", "asset,time,event\nb,2021-02-01,failed\nb,2022-01-01,failed\nc,2021-03-01,failed\nc,2022-05-01,failed\n");

        (await server.ToolAsync("import", fleet.Name, "--events", folder.PathOf("first.csv"))).Succeeded();
        await fleet.TrainAsync();
        Assert.Equal(["b", "c"], (await fleet.RankAsync()).Select(row => row.Asset).Order());

        (await server.ToolAsync("import", fleet.Name, "--events", folder.PathOf("later.csv"))).Succeeded();
        await fleet.TrainAsync();
        Assert.Equal(["a", "b", "c"], (await fleet.RankAsync()).Select(row => row.Asset).Order());

        (await server.ToolAsync("update", fleet.Name, "--after-failure", "out")).Succeeded();
        await fleet.TrainAsync();
        Assert.Empty(await fleet.RankAsync());
    }

    [Fact]
    public async Task An_assets_own_prognosis_is_that_of_the_first_of_its_components_to_fail()
    {
        var fleet = await server.CreateAsync(new() { Method = "survival" });
        (await server.ToolAsync(["import", fleet.Name, .. Files(new(40, Parts, hasMeters: false), null, null)])).Succeeded();
        await fleet.TrainAsync();
        var asOf = new Google.Protobuf.WellKnownTypes.Timestamp { Seconds = 1_710_028_800 };
        async Task<V1.Prognosis> AskAsync(string component) =>
            await server.Assets.GetPrognosisAsync(
                new() { Name = fleet.AssetName("M007"), Component = component, Within = 200, AsOfTime = asOf }, Endpoint.Call);

        var (whole, seal, bearing) = (await AskAsync(""), await AskAsync("seal"), await AskAsync("bearing"));

        Assert.Equal(1 - ((1 - seal.Probability) * (1 - bearing.Probability)), whole.Probability, 0.01);
        Assert.Equal(["bearing", "seal"], whole.Causes.Select(cause => cause.Name).Order());
        Assert.Equal(["leak", "dirt"], seal.Causes.Select(cause => cause.Name));
        Assert.Equal(1, seal.Causes.Sum(cause => cause.Probability), 1e-9);
        Assert.Equal(["bearing", "seal"], (await fleet.AssetAsync("M007")).Components.Select(part => part.Component));
        Assert.Equal((await fleet.LivesAsync()).Select(life => life.Id), (await fleet.LivesAsync(pageSize: 7)).Select(life => life.Id));
    }

    public void Dispose() => folder.Dispose();

    /// <summary>A date stands as its seconds.</summary>
    private static Dictionary<(string, string), Dictionary<string, string>> Rows(string csv)
    {
        static string Plain(string cell) => cell.Contains('T') && DateTimeOffset.TryParse(cell, CultureInfo.InvariantCulture, out var date)
            ? date.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture)
            : cell;
        var lines = csv.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return lines.Skip(1).Select(line => lines[0].Split(',').Zip(line.Split(',').Select(Plain)).ToDictionary())
            .ToDictionary(row => (row["asset"], row.GetValueOrDefault("component", "")));
    }

    private string[] Files(SimulatedSite site, DateOnly? from, DateOnly? until)
    {
        folder.Write("register.csv", site.Register);
        folder.Write("orders.csv", site.Orders(from, until));
        folder.Write("meters.csv", site.Meters(from, until));
        string[] meters = site.HasMeters ? ["--current", folder.PathOf("meters.csv")] : [];
        return ["--register", folder.PathOf("register.csv"), "--events", folder.PathOf("orders.csv"), .. meters];
    }
}
