using Fleet.Prognostics.Models;
using Fleet.Server.Tests.Backups;
using Fleet.V1;
using Google.Protobuf.WellKnownTypes;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Golden;

/// <summary>Fleets that between them store one of everything. No answer about them depends on the date.</summary>
internal static class GoldenFleets
{
    /// <summary>Has labels, awkward names, three models with a pin and a live score, usage, and alerts.</summary>
    public const string Busy = "busy";

    /// <summary>Has work orders, components and meters.</summary>
    public const string Metered = "orders";

    /// <summary>Has ends that are derived from its readings, and no alerts.</summary>
    public const string Derived = "derived";

    /// <summary>The limit of the server that writes them, which only the life that is to be downsampled nears.</summary>
    public const int ReadingsPerLife = 1500;

    private const double Day = 86_400;
    private static readonly DateTimeOffset Epoch = new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static async Task CreateAsync(Endpoint server)
    {
        foreach (var method in MethodCatalog.All)
        {
            await CreateAsync(server, method.Name, Definition(method.Name));
        }

        // These store another kind of model or tracker than their method does by default.
        await CreateAsync(server, "gpr-rates", Definition("gpr", "gpr.form=rate-over-state"));
        await CreateAsync(server, "gpr-alone", Definition("gpr"), lives: 0);
        await CreateAsync(server, "bootstrap-alone", Definition("bootstrap"), lives: 0);
        await CreateAsync(server, "particle-filter-alone", Definition("particle-filter"), lives: 0);
        await CreateAsync(server, "particle-filter-stated", Definition(
            "particle-filter",
            "particle-filter.law=linear", "particle-filter.linear.rate=0.02,0.005", "particle-filter.process-noise=0.2", "particle-filter.sensor-noise=0.05"));
        await CreateWithLoadsAsync(server, "own-law", new(Definition("auto")) { Law = "k * load^n", Parameter = { "n=2,1" } });
        await CreateWithLoadsAsync(server, "load-effect", Definition("wiener"));
        await CreateBusyAsync(server);
        await CreateOnTheCalendarAsync(server);
        await CreateWithSurvivorsAsync(server);
        Assert.NotNull(await (await server.FillInServiceAsync("in-service")).TrainAsync());
        await CreateWithOrdersAsync(server);
        await CreateWithDerivedEndsAsync(server);
        await CreateDownsampledAsync(server);
    }

    private static Definition Definition(string method, params string[] settings) => new()
    {
        Signals = { "wear" },
        Threshold = 1,
        Method = method,
        Settings = { settings.Append("forest.trees=6").Select(setting => setting.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]) },
    };

    /// <summary>Has enough readings for sealed chunks and a stored tracker.</summary>
    private static IEnumerable<Reading> CloselyWatched() =>
        Enumerable.Range(1, 520).Select(step => Wear.Reading("watched", step / 16.0, Math.Round(Wear.At(step, 50 * 16), 4)));

    private static async Task StoreAsync(TestFleet fleet, IEnumerable<Reading> readings, params Event[] events)
    {
        var sent = readings.ToList();
        Assert.Equal(sent.Count + events.Length, (await fleet.IngestAsync(sent, events)).StoredCount);
    }

    private static async Task CreateAsync(Endpoint server, string name, Definition definition, int lives = 4)
    {
        var fleet = await server.CreateAsync(definition, name);
        await StoreAsync(fleet, [.. CloselyWatched(), .. Wear.Readings("young", 50, upTo: 12)]);
        if (lives > 0)
        {
            await fleet.WithHistoryAsync(lives);
            await StoreAsync(fleet, Wear.Readings("worn", 49), Wear.Failed("worn", 49));
        }

        Assert.NotNull(await fleet.TrainAsync());
    }

    private static async Task CreateWithLoadsAsync(Endpoint server, string name, Definition definition)
    {
        var fleet = await server.FillWithLoadsAsync(definition, name);
        await StoreAsync(fleet, CloselyWatched().Select(reading => new Reading(reading) { Values = { ["load"] = 1 } }));
        Assert.NotNull(await fleet.TrainAsync());
        Assert.Equal("load=1", (await fleet.PrognosisAsync("watched")).Assumes);
    }

    private static async Task CreateDownsampledAsync(Endpoint server)
    {
        var fleet = await server.CreateAsync(new(Definition("survival")) { Downsampling = Downsampling.On }, "downsampled");
        var often = Enumerable.Range(1, ReadingsPerLife).Select(step => Wear.Reading("long", step / 64.0, Math.Round(Wear.At(step, 50 * 64), 4)));
        await StoreAsync(fleet, [.. CloselyWatched(), .. often]);
        Assert.InRange((await fleet.ReadingsAsync("long")).Count, 1, ReadingsPerLife - 1);
        Assert.NotNull(await (await fleet.WithHistoryAsync(4)).TrainAsync());

        // A second checkpoint, which stands in a tagged field of the head.
        await StoreAsync(fleet, Enumerable.Range(1, 520).Select(step => Wear.Reading("watched", 33 + (step / 64.0), 0.5)));
        await fleet.RankAsync();
    }

    private static async Task CreateBusyAsync(Endpoint server)
    {
        var fleet = await server.FillAsync(Busy);
        using var client = server.Connect();
        var usage = new Usage { Asset = "7", Rate = 2.5, Counter = 11, CounterTime = Epoch.ToTimestamp() };
        await client.Plans.SetUsageAsync(new() { Parent = fleet.Parent, Usages = { usage } }, Call);
        await StoreAsync(fleet, [], Wear.Event("007", 10, EventKind.Removed));

        // Its removal falls inside a chunk.
        await StoreAsync(fleet, Wear.Readings("divided", 300, upTo: 140), Wear.Event("divided", 130, EventKind.Removed));
        await UntilAsync(
            () => client.Alerts.ListAlertsAsync(new() { Parent = fleet.Parent, Ended = true }, Call).ResponseAsync, ended => ended.Alerts.Count > 0);
    }

    /// <summary>Ends from a threshold and from flags, a life that has moved to the history, and a counter that an event has taken on.</summary>
    private static async Task CreateWithDerivedEndsAsync(Endpoint server)
    {
        using var folder = new TemporaryFolder();
        var fleet = await server.CreateAsync(new(Definition("survival")) { Threshold = 0.9 }, Derived);
        string Csv(string name, string header, IEnumerable<Reading> readings, Func<Reading, string> rest) => folder.Write(name, string.Join('\n', readings
            .Select(reading => FormattableString.Invariant($"{reading.Asset},{reading.Time},{reading.Values["wear"]}{rest(reading)}")).Prepend(header)));
        await StoreAsync(fleet, [.. CloselyWatched(), .. Wear.Readings("past-40", 40, upTo: 9), .. Wear.Readings("renewed", 40, upTo: 9)]);
        await fleet.RankAsync();
        await StoreAsync(fleet, [], Wear.Event("renewed", 12, EventKind.Installed));
        var history = Csv("history.csv", "asset,time,wear", Enumerable.Range(40, 4).SelectMany(length => Wear.Readings($"past-{length}", length)), _ => "");
        var flagged = Csv("current.csv", "asset,time,wear,failed", Wear.Readings("flagged", 20), reading => reading.Time is 15 or 16 ? ",1" : ",0");
        (await server.ToolAsync("import", fleet.Name, "--history", history, "--current", flagged)).Succeeded();
        (await server.ToolAsync("update", fleet.Name, "--threshold", "0.95")).Succeeded();
        Assert.Equal(5, (await fleet.TrainAsync()).FailedLifeCount);
    }

    /// <summary>Its meters end by standing still, since an asset whose meter runs ages with the date.</summary>
    private static async Task CreateWithOrdersAsync(Endpoint server)
    {
        var fleet = await server.FillWithOrdersAsync(Metered);
        await fleet.MeterAsync(
            Enumerable.Range(2, 12).SelectMany(step => new[] { Orders.Meter("7", 100 * step, 900.75), Orders.Meter("meter only", 100 * step, 5) }));
        Assert.NotNull(await fleet.TrainAsync());
        var (now, later) = (await fleet.RankAsync(), await fleet.RankAsync(new() { AsOfTime = Epoch.AddYears(100).ToTimestamp() }));
        Assert.Equal(now.Select(row => (row.Asset, row.Age, row.Rul, row.Status)), later.Select(row => (row.Asset, row.Age, row.Rul, row.Status)));
    }

    /// <summary>Enough failures for the trees of hazard, and for an attribute's effect.</summary>
    private static async Task CreateWithSurvivorsAsync(Endpoint server)
    {
        var fleet = await server.CreateAsync(new() { Signals = { "wear" }, Method = "hazard" }, "survivors");
        var history = new ImportHistoryRequest { Parent = fleet.Parent };
        foreach (var unit in Enumerable.Range(0, 60))
        {
            var (name, length) = ($"past-{unit}", (unit % 2 == 0 ? 6 : 12) + (unit * 7 % 17));
            history.Readings.AddRange(Wear.Readings(name, length, Math.Min(length, 20)));
            history.Events.Add(Wear.Event(name, Math.Min(length, 20), length <= 20 ? EventKind.Failed : EventKind.Removed));
            history.Registrations.Add(new Registration { Asset = name, Attributes = { ["maker"] = $"M{unit % 2}" } });
        }

        await server.Readings.ImportHistoryAsync(history, Call);
        var own = new IngestRequest { Parent = fleet.Parent, Registrations = { new Registration { Asset = "watched", Attributes = { ["maker"] = "M1" } } } };
        own.Readings.AddRange(Enumerable.Range(1, 520).Select(step => Wear.Reading("watched", step / 50.0, Math.Round(Wear.At(step, 900), 4))));
        await server.Readings.IngestAsync(own, Call);
        var notes = (await fleet.TrainAsync()).Notes;
        Assert.Contains(notes, note => note.StartsWith("Recent signals move the risk", StringComparison.Ordinal));
        Assert.Contains(notes, note => note.StartsWith("The attribute maker matters", StringComparison.Ordinal));
    }

    /// <summary>Timestamps, a condition, a corrected signal, missing values, and every field of a definition.</summary>
    private static async Task CreateOnTheCalendarAsync(Endpoint server)
    {
        var definition = new Definition(Definition("forest", "pretreatment.doubted=heat"))
        {
            Signals = { "heat", "noise" },
            Conditions = { "load" },
            TimeAxis = TimeAxis.Timestamp,
            TimeUnit = "days",
            Indicator = "wear + heat / 1000",
            Direction = Direction.Rising,
            Horizon = 200,
            Confidence = 0.8,
            Risk = 0.05,
            StaleAfter = 30,
            PlannedCost = 100,
            FailureCost = 900,
        };
        await server.Fleets.CreateFleetAsync(
            new() { FleetId = "calendar", Fleet = new() { Definition = definition, FileLayout = { ["asset"] = "Pump" } } }, Call);
        var fleet = new TestFleet(server, "calendar");
        foreach (var (index, length) in ((int[])[40, 47, 54, 44]).Index())
        {
            var (label, start) = ($"SN-{index}", Epoch.ToUnixTimeSeconds() + (60 * index * Day));

            // With these notes the third life gives the head a base, and the fourth is its delta.
            var note = new string('n', 800);
            await StoreAsync(
                fleet,
                Wear.Readings("pump", length, label: label).Select(reading => Dated(reading, start)),
                new(Wear.Event("pump", start, EventKind.Installed, label)) { Note = note },
                new(Wear.Event("pump", start + (length * Day), index == 3 ? EventKind.Removed : EventKind.Failed, label)) { Note = note });
        }

        await StoreAsync(fleet, CloselyWatched().Select(reading => Dated(reading, Epoch.ToUnixTimeSeconds())));
        Assert.NotNull(await fleet.TrainAsync());
        (await server.ToolAsync("alerts", "set", fleet.Name, "silent", "--stale")).Succeeded();
        await UntilAsync(fleet.AlertsAsync, open => open.Alerts.Count == 1);
        (await server.ToolAsync("alerts", "snooze", fleet.Name, "1", "--until", "2199-01-01", "--note", "Its gateway is away.")).Succeeded();
        (await server.ToolAsync("alerts", "snooze", fleet.Name, "1", "--until", "2199-01-01", "--work-order", "WO-9")).Succeeded();
    }

    private static Reading Dated(Reading reading, double start)
    {
        var (step, wear) = ((int)(reading.Time * 17), reading.Values["wear"]);
        var load = step % 2;
        reading.Time = start + (reading.Time * Day);
        reading.Values.Add(new Dictionary<string, double> { ["load"] = load, ["heat"] = 20 + (10 * load) + (5 * wear) });
        if (step % 5 > 0)
        {
            reading.Values["noise"] = wear + (step % 3);
        }

        return reading;
    }
}
