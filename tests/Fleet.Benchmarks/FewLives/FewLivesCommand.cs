using System.CommandLine;
using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Studies.Simulation;
using static System.FormattableString;

namespace Fleet.Benchmarks.FewLives;

/// <summary>How the method auto compares with age alone, over random libraries of a few lives.</summary>
internal static class FewLivesCommand
{
    /// <summary>A draw counts as much worse where its RMSE is over this many times that of age alone.</summary>
    private const double MuchWorse = 1.2;

    public static Command Build()
    {
        var files = new Argument<string[]>("files")
        {
            Description = "FILE or FILE=THRESHOLD: a CSV of asset, time, failed (1 on a failed life's last row) and signals. Default: simulated fleets.",
        };
        var sizes = new Option<ushort[]>("--lives") { Description = "How many a library has. Repeated.", DefaultValueFactory = _ => [3, 5] };
        var draws = new Option<ushort>("--draws") { Description = "How many libraries of each size.", DefaultValueFactory = _ => 30 };
        var command = new Command("few", "Compare auto with survival on libraries of a few lives.") { files, sizes, draws };
        command.SetAction(parsed => Run(
            parsed.GetValue(files) is [_, ..] some
                ? some.Select(LifePool.Read)
                : DippingCase.All.Concat<ICaseStudy>([new CrackCase(), new BladeCreepCase()]).Select(LifePool.Of),
            parsed.GetValue(sizes)!,
            parsed.GetValue(draws)));
        return command;
    }

    private static void Run(IEnumerable<LifePool> pools, ushort[] sizes, int draws)
    {
        Console.WriteLine("| Fleet | Lives | Draws | Mean RMSE against age alone | Draws over 20% worse | Worst draw | Coverage | Failed before `safe` |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        foreach (var pool in pools)
        {
            foreach (var size in sizes.Where(size => size < pool.Lives.Length))
            {
                var scores = pool.Draws(size, draws).Select(draw => (Auto: Score(pool, "auto", draw), Age: Score(pool, "survival", draw))).ToList();
                var ratios = scores.ConvertAll(one => one.Auto.Rmse / one.Age.Rmse);
                Console.WriteLine(
                    Invariant($"| {pool.Name} | {size} | {scores.Count} | {scores.Sum(one => one.Auto.Rmse) / scores.Sum(one => one.Age.Rmse):F2} | ")
                    + Invariant($"{ratios.Count(ratio => ratio > MuchWorse)} | {ratios.Max():F2} | ")
                    + Invariant($"{scores.Average(one => one.Auto.Coverage):F2} | {scores.Average(one => one.Auto.FailedBeforeSafe):F2} |"));
            }
        }
    }

    private static Metrics Score(LifePool pool, string method, (Life[] Library, Life[] Scored) draw)
    {
        var (model, grid) = (Model.Train(pool.Definition with { Method = method }, draw.Library), TimeGrid.For(pool.Lives));
        return new([.. draw.Scored.SelectMany(life => grid.Score(model, life))], model.Definition.Confidence);
    }
}
