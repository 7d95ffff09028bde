using System.CommandLine;
using System.Diagnostics;
using Fleet.Prognostics;
using Fleet.Prognostics.Planning;
using MathNet.Numerics.Distributions;

namespace Fleet.Benchmarks;

/// <summary>Times a plan over 52 periods from the assets' quantiles: the long-run rate, each choice, and the schedule.</summary>
internal static class PlanCommand
{
    private const int Quantiles = 43;
    private const int Runs = 3;

    /// <summary>Of the assets. Nearly all are due, so these are far too little, just too little, and short at peaks.</summary>
    private static readonly double[] Capacities = [0.002, 0.019, 0.025];

    public static Command Build()
    {
        var assets = new Option<int>("--assets") { Description = "From 1,000 to 100,000.", DefaultValueFactory = _ => 100_000 };
        assets.Validators.Add(result =>
        {
            if (result.GetValueOrDefault<int>() is < 1000 or > 100_000)
            {
                result.AddError("--assets must be from 1000 to 100000.");
            }
        });
        var command = new Command("plan", "Time a replacement plan over 52 periods, under three capacities.") { assets };
        command.SetAction(parsed => Run(parsed.GetValue(assets)));
        return command;
    }

    private static void Run(int assets)
    {
        var random = new Random(1);
        var law = LifeLaw.Fit([.. Enumerable.Range(0, 200).Select(_ => new Life(new(""), [], Weibull.Sample(random, 5, 200), true))]);
        var rows = Enumerable.Range(0, assets).Select(_ => DrawRow(random)).ToList();
        Console.WriteLine($"| Assets | Capacity | Replacements | Seconds, median of {Runs} |");
        Console.WriteLine("|---|---|---|---|");
        foreach (var capacity in Capacities.Select(share => (int)Math.Round(share * assets)))
        {
            var runs = Enumerable.Range(0, Runs).Select(_ => Time(rows, law, capacity));
            var (seconds, replacements) = runs.Order().ElementAt(Runs / 2);
            Console.WriteLine($"| {assets} | {capacity} | {replacements} | {seconds:F2} |");
        }
    }

    /// <summary>A life of about 200, seen at any age, with a log-normal prognosis of its own width.</summary>
    private static Row DrawRow(Random random)
    {
        var life = Weibull.Sample(random, 5, 200);
        var (age, width) = (life * random.NextDouble(), 0.05 + (0.2 * random.NextDouble()));
        var scores = Enumerable.Range(0, Quantiles).Select(point => -4.5 + (9.0 * point / (Quantiles - 1)));
        return new(age, [.. scores.Select(score => ((life - age) * Math.Exp(width * score), Normal.CDF(0, 1, score)))]);
    }

    private static (double Seconds, int Replacements) Time(List<Row> rows, LifeLaw? law, int capacity)
    {
        var watch = Stopwatch.StartNew();
        var prospects = rows.ConvertAll(row => Prospect.Of(row.Points, null, row.Age, 0, law));
        var costs = LongRunCost.Estimate(new(1, 10), prospects, law);
        var schedule = Schedule.Make(prospects, new(4, 52), [.. prospects.Select(_ => costs)], capacity, CancellationToken.None);
        return (watch.Elapsed.TotalSeconds, schedule.Loads.Sum(load => load.Replacements));
    }

    private sealed record Row(double Age, (double, double)[] Points);
}
