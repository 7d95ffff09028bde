using System.Globalization;
using Fleet.V1;

namespace Fleet.Server.Tests.Planning;

/// <summary>Fleets to plan for, and the tool's answers about them.</summary>
internal static class PlannedFleets
{
    public const double Day = 86_400;

    /// <summary>Four assets that fail after about 4, 12, 14 and 40 more, in a fleet with costs of 1 and 10.</summary>
    public static async Task<TestFleet> WearingAsync(this Endpoint server, Action<Definition>? adjust = null)
    {
        var definition = new Definition { Signals = { "wear" }, Method = "similarity", PlannedCost = 1, FailureCost = 10 };
        adjust?.Invoke(definition);
        var fleet = await (await server.CreateAsync(definition)).WithHistoryAsync();
        (string Name, int Age)[] assets = [("worn", 46), ("second", 38), ("third", 36), ("young", 10)];
        await fleet.IngestAsync(assets.SelectMany(asset => Wear.Readings(asset.Name, 50, asset.Age)));
        await fleet.TrainAsync();
        return fleet;
    }

    /// <summary>Runs a command on the fleet, and gives the cells of its CSV by column.</summary>
    public static async Task<List<Dictionary<string, string>>> RowsAsync(this TestFleet fleet, string command, string flags = "") =>
        RowsOf(await fleet.ToolAsync(command, $"{flags} --format csv"));

    public static List<Dictionary<string, string>> RowsOf(ToolRun csv)
    {
        var lines = csv.Succeeded().TrimEnd().Split('\n');
        return [.. lines[1..].Select(line => lines[0].Split(',').Zip(line.Split(',')).ToDictionary())];
    }

    public static Task<ToolRun> ToolAsync(this TestFleet fleet, string command, string flags) =>
        fleet.Server.ToolAsync([command, fleet.Name, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);

    public static DateTimeOffset Date(this Dictionary<string, string> row, string column) =>
        DateTimeOffset.Parse(row[column], CultureInfo.InvariantCulture);
}
