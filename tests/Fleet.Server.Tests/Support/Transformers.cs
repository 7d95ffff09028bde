using System.Globalization;
using Fleet.V1;
using Google.Protobuf.WellKnownTypes;

namespace Fleet.Server.Tests.Support;

/// <summary>
/// A fleet with no sensors, installed over ten years, whose records end on the first day of 2020. Lives follow Weibull's law with a shape
/// of 2, and every fourth asset stands on the coast, where they are half as long.
/// </summary>
internal static class Transformers
{
    public const int Count = 400;
    public const double Day = 86_400;

    public static readonly DateTimeOffset End = new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static Timestamp AsOf(double daysLater = 0) => End.AddDays(daysLater).ToTimestamp();

    /// <summary>Writes the register, and gives the flags that name it.</summary>
    /// <param name="folder">Where to.</param>
    /// <param name="scale">Of the lives inland, in days. By default about one in nine has failed.</param>
    public static string[] Write(TemporaryFolder folder, double scale = 8000)
    {
        var random = new Random(5);
        var rows = Enumerable.Range(0, Count).Select(number =>
        {
            var (installed, isCoastal) = (End.AddDays(-1 - (9 * number)), number % 4 == 0);
            var length = Math.Ceiling(Math.Min((isCoastal ? scale / 2 : scale) * Math.Sqrt(-Math.Log(1 - random.NextDouble())), 10_000));
            var failed = installed.AddDays(length) < End ? installed.AddDays(length) : (DateTimeOffset?)null;
            return string.Create(CultureInfo.InvariantCulture, $"T{number:000},{installed:yyyy-MM-dd},{failed:yyyy-MM-dd},{(isCoastal ? "coast" : "inland")}");
        });
        File.WriteAllLines(folder.PathOf("register.csv"), ["asset,installed,failed,site", .. rows]);
        return ["--register", folder.PathOf("register.csv")];
    }

    public static async Task<TestFleet> OnAsync(Endpoint server, string[] files, params string[] flags)
    {
        var fleet = new TestFleet(server, Endpoint.NewName());
        (await server.ToolAsync(["create", fleet.Name, .. flags])).Succeeded();
        (await server.ToolAsync(["import", fleet.Name, .. files])).Succeeded();
        await fleet.TrainAsync();
        return fleet;
    }

    public static RankingQuery WithinAYear(double daysLater = 0) => new() { Within = 365, AsOfTime = AsOf(daysLater) };
}
