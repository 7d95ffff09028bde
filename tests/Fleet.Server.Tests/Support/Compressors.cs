using static System.FormattableString;

namespace Fleet.Server.Tests.Support;

/// <summary>Fleets that are known only from a maintenance system, whose records end when those of <see cref="Transformers"/> do.</summary>
internal static class Compressors
{
    public const int Count = 80;
    public const string AsOf = "--as-of 2020-01-01";

    private const int Days = 1500;
    private static readonly string[] Costs = ["--planned-cost", "1", "--failure-cost", "10"];

    /// <summary>
    /// A seal fails from wear, by a Weibull law of shape 3 and scale 300 days, or from a leak, once in 1,500 days. A bearing's shape is 3 and its
    /// scale 900. A filter is changed every 200 days, and never fails.
    /// </summary>
    public static async Task<TestFleet> WithComponentsAsync(Endpoint server)
    {
        var random = new Random(4);
        var parts = new Dictionary<string, Func<(double Length, string Event, string Cause)>>
        {
            ["seal"] = () => new[] { (Life(random, 3, 300), "failed", "wear"), (Life(random, 1, 1500), "failed", "leak") }.Min(),
            ["bearing"] = () => (Life(random, 3, 900), "failed", ""),
            ["filter"] = () => (200, "installed", ""),
        };
        List<string> rows = ["asset,time,event,component,cause"];
        for (var asset = 0; asset < Count; asset++)
        {
            rows.Add($"C{asset},{Date(3 * asset)},installed,,");
            foreach (var (name, draw) in parts)
            {
                for (var (day, next) = (3.0 * asset, draw()); (day += next.Length) < Days; next = draw())
                {
                    rows.Add($"C{asset},{Date(day)},{next.Event},{name},{next.Cause}");
                }
            }
        }

        using var folder = new TemporaryFolder();
        await File.WriteAllLinesAsync(folder.PathOf("log.csv"), rows, Token);
        return await Transformers.OnAsync(server, ["--events", folder.PathOf("log.csv")], Costs);
    }

    /// <summary>Each runs 10 hours a day, and fails by a Weibull law of shape 3 and scale 4,000 hours. The first has stood still since day 300.</summary>
    public static async Task<TestFleet> WithMetersAsync(Endpoint server)
    {
        var random = new Random(4);
        List<string> meters = ["asset,date,hours"], events = ["asset,date,event"];
        for (var asset = 0; asset < Count; asset++)
        {
            var stop = asset == 0 ? 300 : Days;
            meters.AddRange(Enumerable.Range(0, 1 + (Days / 30)).Select(month => Invariant($"C{asset},{Date(30 * month)},{10 * Math.Min(30 * month, stop)}")));
            events.Add($"C{asset},{Date(0)},installed");
            for (var day = Life(random, 3, 400); asset > 0 && day < Days; day += Life(random, 3, 400))
            {
                events.Add($"C{asset},{Date(day)},failed");
            }
        }

        using var folder = new TemporaryFolder();
        await File.WriteAllLinesAsync(folder.PathOf("meters.csv"), meters, Token);
        await File.WriteAllLinesAsync(folder.PathOf("log.csv"), events, Token);
        return await Transformers.OnAsync(server, ["--events", folder.PathOf("log.csv"), "--current", folder.PathOf("meters.csv"), "--time", "hours"], Costs);
    }

    /// <summary>Each is only repaired, and so has had (t / 300)^2.5 failures on average by the age of t days. All are 600 days old.</summary>
    public static async Task<TestFleet> RepairedAsync(Endpoint server, int count)
    {
        var random = new Random(4);
        List<string> rows = ["asset,time,event"];
        for (var asset = 0; asset < count; asset++)
        {
            rows.Add($"C{asset},{Date(Days - 600)},installed");
            for (var hazard = Life(random, 1, 1); 300 * Math.Pow(hazard, 0.4) is var age and < 600; hazard += Life(random, 1, 1))
            {
                rows.Add($"C{asset},{Date(Days - 600 + age)},failed");
            }
        }

        using var folder = new TemporaryFolder();
        await File.WriteAllLinesAsync(folder.PathOf("log.csv"), rows, Token);
        return await Transformers.OnAsync(server, ["--events", folder.PathOf("log.csv")], Costs);
    }

    private static double Life(Random random, double shape, double scale) => scale * Math.Pow(-Math.Log(1 - random.NextDouble()), 1 / shape);

    private static string Date(double day) => Invariant($"{Transformers.End.AddDays(day - Days):yyyy-MM-ddTHH:mm:ss}");
}
