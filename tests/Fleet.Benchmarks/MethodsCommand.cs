using System.CommandLine;
using Fleet.Prognostics;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Records;
using Fleet.Studies.Simulation;

namespace Fleet.Benchmarks;

/// <summary>What each method costs to train, and then for each asset. Times are the processor's, over all threads.</summary>
internal static class MethodsCommand
{
    private const int Assets = 100;

    /// <summary>Work is repeated for this long unmeasured, so that the compiler is done with it, and as long again.</summary>
    private static readonly TimeSpan Spell = TimeSpan.FromSeconds(1);

    public static Command Build()
    {
        var study = new Option<string>("--case") { Description = "The simulated fleet.", DefaultValueFactory = _ => "crack" };
        study.AcceptOnlyFromAmong([.. CaseStudies.All.Select(one => one.Name)]);
        var lives = new Option<ushort>("--lives") { Description = "How many the library has.", DefaultValueFactory = _ => 100 };
        var names = new Argument<string[]>("methods") { Description = "Default: all." };
        names.AcceptOnlyFromAmong([.. MethodCatalog.All.Select(method => method.Name)]);
        var command = new Command("methods", "Measure each method's training, and its cost per asset.") { names, study, lives };
        command.SetAction(parsed => Run(
            parsed.GetValue(names) is [_, ..] some ? some : MethodCatalog.All.Select(method => method.Name),
            CaseStudies.All.Single(one => one.Name == parsed.GetValue(study)),
            parsed.GetValue(lives)));
        return command;
    }

    private static void Run(IEnumerable<string> methods, ICaseStudy study, int lives)
    {
        var fleet = new SimulatedFleet(study, lives, Assets, seed: 1);
        var (library, assets) = (fleet.History.ToList(), fleet.Running.ToList());
        Console.WriteLine($"{lives} lives of {study.Name}; assets have {assets.Average(one => one.Readings.Count):F0} readings.");
        Console.WriteLine("| Method | Training, CPU-s | Model, KB | Reading, µs | Prognosis, µs | Stored tracker, bytes |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var method in methods)
        {
            try
            {
                Console.WriteLine($"| `{method}` | {Measure(study.Definition with { Method = method }, library, assets)} |");
            }
            catch (FleetException need)
            {
                Console.Error.WriteLine(need.Message);
            }
        }
    }

    private static string Measure(FleetDefinition definition, List<Life> library, List<SimulatedAsset> assets)
    {
        var (training, model) = Time(() => Model.Train(definition, library));
        var (observing, trackers) = Time(() => assets.ConvertAll(asset => Follow(model, asset)));
        var (predicting, _) = Time(() => trackers.ConvertAll(tracker => tracker.Predict()));
        var readings = assets.Sum(asset => asset.Readings.Count);
        return $"{training.TotalSeconds:G2} | {model.Save().Length / 1e3:N0} | {observing.TotalMicroseconds / readings:F2} | "
            + $"{predicting.TotalMicroseconds / assets.Count:F0} | "
            + $"{trackers.Average(tracker => RecordWriter.ToBytes(tracker.Write).Length):N0}";
    }

    private static Tracker Follow(Model model, SimulatedAsset asset)
    {
        var tracker = model.NewTracker();
        foreach (var reading in asset.Readings)
        {
            tracker.Observe(reading);
        }

        return tracker;
    }

    private static (TimeSpan Each, T Result) Time<T>(Func<T> work)
    {
        Repeat(work);
        return Repeat(work);
    }

    private static (TimeSpan Each, T Result) Repeat<T>(Func<T> work)
    {
        var start = Environment.CpuUsage.TotalTime;
        for (var runs = 1; ; runs++)
        {
            var result = work();
            if (Environment.CpuUsage.TotalTime - start is var spent && spent >= Spell)
            {
                return (spent / runs, result);
            }
        }
    }
}
