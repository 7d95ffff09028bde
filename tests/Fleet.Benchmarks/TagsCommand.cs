using System.CommandLine;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Fleet.Benchmarks;

/// <summary>Runs the tool on one historian's export, with its tags stamped alike and with each at its own times.</summary>
internal static class TagsCommand
{
    private const int Tags = 200;
    private const int Lives = 20;
    private const int Running = 40;
    private const double Hour = 3600;

    private static readonly DateTime First = new(2024, 1, 1);

    public static Command Build()
    {
        var tool = new Argument<FileInfo>("FLEET") { Description = "The built tool." }.AcceptExistingOnly();
        var command = new Command("tags", "Measure the memory, disk and accuracy of 200 tags that each have their own timestamps. Needs Linux.") { tool };
        command.SetAction(async (parsed, cancellation) =>
        {
            var (fleet, folder) = (parsed.GetRequiredValue(tool).FullName, Directory.CreateTempSubdirectory("fleet-tags-"));
            try
            {
                var random = new Random(2);
                Console.WriteLine("| Tags are stamped | `predict`: peak MB | RMSE, hours | Data folder, MB |\n|---|---|---|---|");
                await MeasureAsync("Alike", (_, _) => 0);
                await MeasureAsync("A second apart", (_, tag) => tag);
                await MeasureAsync("Over ten minutes at random, and later for each asset", (asset, _) => (37 * asset) + random.Next(600));
                await MeasureAsync("A second apart, with `--align none`", (_, tag) => tag, "--align", "none");
            }
            finally
            {
                folder.Delete(recursive: true);
            }

            async Task MeasureAsync(string name, Func<int, int, double> delay, params string[] flags) =>
                Console.WriteLine($"| {name} | {await RunAsync(fleet, folder.CreateSubdirectory($"{Guid.NewGuid():N}"), delay, flags, cancellation)} |");
        });
        return command;
    }

    private static async Task<string> RunAsync(
        string fleet, DirectoryInfo folder, Func<int, int, double> delay, string[] flags, CancellationToken cancellation)
    {
        var (history, current) = (Path.Combine(folder.FullName, "history.csv"), Path.Combine(folder.FullName, "current.csv"));
        await File.WriteAllLinesAsync(history, Rows(Enumerable.Range(0, Lives), delay), cancellation);
        await File.WriteAllLinesAsync(current, Rows(Enumerable.Range(Lives, Running), delay), cancellation);
        string[] files = ["--history", history, "--current", current, .. flags];
        string[] definition = ["--method", "forest", "--time-unit", "hours"];

        var report = Path.Combine(folder.FullName, "time.txt");
        var table = await Processes.RunAsync(
            "/usr/bin/time", ["-o", report, "-f", "%M", fleet, "predict", .. files, .. definition, "--format", "csv"], cancellation);
        var peak = double.Parse(await File.ReadAllTextAsync(report, cancellation), null) / 1024;
        var errors =
            from cells in table.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(','))
            let hours = Hours(int.Parse(cells[0][1..], null))
            select double.Parse(cells[2], null) - (hours.Life - hours.Read);

        var data = folder.CreateSubdirectory("data");
        await Processes.WithServerAsync(fleet, data.FullName, ImportAsync, cancellation);
        return Invariant($"{peak:F0} | {Math.Sqrt(errors.Average(error => error * error)):F2} | {data.EnumerateFiles().Sum(file => file.Length) / 1e6:F1}");

        // The least of methods, so that the folder holds the readings and no large model.
        async Task ImportAsync(Func<string[], Task<string>> call)
        {
            await call(["create", "pumps", "--method", "survival"]);
            await call(["import", "pumps", .. files]);
        }
    }

    /// <summary>How long an asset lives, and for how long it is read.</summary>
    private static (int Life, int Read) Hours(int asset)
    {
        var random = new Random(100 + asset);
        var life = random.Next(40, 80);
        return (life, asset < Lives ? life : random.Next(life / 3, life));
    }

    /// <summary>A round each hour. One tag in ten follows the wear, and the others are noise.</summary>
    private static IEnumerable<string> Rows(IEnumerable<int> assets, Func<int, int, double> delay) => (
        from asset in assets
        let hours = Hours(asset)
        let noise = new Random(1000 + asset)
        from hour in Enumerable.Range(0, hours.Read + 1)
        from tag in Enumerable.Range(0, Tags)
        let value = Normal.Sample(noise, tag % 10 == 0 ? 10.0 * hour / hours.Life : 5, 0.5)
        select Invariant($"P{asset},{First.AddSeconds((hour * Hour) + delay(asset, tag)):s},t{tag},{value:F3}")).Prepend("asset,time,tag,value");
}
