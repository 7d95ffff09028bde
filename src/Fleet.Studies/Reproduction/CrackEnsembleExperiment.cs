using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Numerics;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Distributions;

namespace Fleet.Studies.Reproduction;

/// <summary>Nguyen, Liu and Zio (2019), tables I and II: each law alone, and their ensemble.</summary>
internal sealed class CrackEnsembleExperiment : IExperiment
{
    private const int Lives = 100;
    private const int Library = 24;
    private const int CyclesApart = 40;

    /// <summary>The standard deviation of the logarithm of a wrong law's speed over the true one.</summary>
    private const double SpeedError = 0.3;

    private static readonly Published[] Rows =
    [
        new("ensemble", null, 8.85, 0.01, 29.41, 0.16, 3030, 31.81),
        new("Paris-Erdogan", "paris", 117.72, 0.09, 115.25, 0.62, 18_280, 114.63),
        new("polynomial", "polynomial", 166.30, 0.07, 85.68, 0.37, 11_560, 85.43),
        new("global function", "global_function", 138.64, 0.02, 45.79, 0.20, 3110, 45.86),
        new("curve fitting", "curve_fitting", 102.90, 0.03, 65.18, 0.23, 7010, 64.18),
    ];

    public string Case => "crack-ensemble";

    public string Title => "Ensemble of four laws (Nguyen, Liu and Zio 2019, tables I and II)";

    public int SeedCount => 3;

    public IReadOnlyList<string> Notes =>
    [
        "The paper gives no stress range, and no constants for three of its laws. We take a range of 0.12, and fit those "
            + "laws to 24 other cracks. A seed has 100 test cracks, with a prognosis every 40 cycles.",
        "Our errors are far smaller. The published single laws estimate the depth about 50 times worse than the raw reading "
            + "does, even the Paris law that made the data, so their filters cannot have followed the readings. The paper "
            + "does not say enough to tell why.",
        "Where each law fits, the true one is as good as the vote. The paper's gain appears where each is somewhat wrong: for those rows "
            + "every crack's four laws are too fast or too slow, at random, by about 30%.",
        "The paper does not give the constants of TWEB, so ours cannot be compared with it.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var model = Model.Train(PaperFilters.CrackEnsemble(), new CrackEnsembleCase().Lives(Library, seed, first: Lives + 1));
        var samples = Enumerable.Range(1, Lives).SelectMany(number => Follow(model, seed, number)).ToList();
        yield return new("raw reading: state MSE", null, samples.Average(inspection => Math.Pow(inspection.Reading - inspection.Depth, 2)));
        var random = Seeds.Stream(seed, 0);
        Model Wrong() => Model.Train(PaperFilters.CrackEnsemble(() => LogNormal.Sample(random, 0, SpeedError)), []);
        var misled = Enumerable.Range(1, Lives).SelectMany(number => Follow(Wrong(), seed, number)).ToList();
        foreach (var finding in Findings("", samples).Concat(Findings("wrong speeds, ", misled)))
        {
            yield return finding;
        }
    }

    private static IEnumerable<Finding> Findings(string label, List<InspectedCrack> samples)
    {
        foreach (var row in Rows)
        {
            var answers = samples.Select(inspection => Answer(inspection, row.Key)).Where(answer => answer.Scored is not null).ToList();
            var metrics = new Metrics([.. answers.Select(answer => answer.Scored!)], confidence: 0.9);
            var name = label + row.Name;
            yield return new($"{name}: state MSE", row.StateMse, answers.Average(answer => answer.Error * answer.Error));
            yield return new($"{name}: TWEB", row.Tweb, metrics.Tweb);
            yield return new($"{name}: SME", row.Sme, metrics.Sme);
            yield return new($"{name}: MAPE", row.Mape, metrics.Mape);
            yield return new($"{name}: MSE", row.Mse, metrics.Mse);
            yield return new($"{name}: SMeE", row.Smee, metrics.Smee);
            if (row.Key is null)
            {
                yield return new($"{name}: 90% coverage", null, metrics.Coverage);
            }
        }
    }

    private static IEnumerable<InspectedCrack> Follow(Model model, int seed, int number)
    {
        var (life, depths) = CrackEnsembleCase.SimulateWithDepths(new($"unit-{number}"), Seeds.Stream(seed, number));
        var cycles = Enumerable.Range(0, life.Readings.Count).Where(cycle => cycle % CyclesApart == CyclesApart / 2).ToList();
        return LifeReplay.Follow(model, life, cycles).Zip(cycles, (tracker, cycle) =>
            new InspectedCrack(life, depths[cycle], life.Readings[cycle].Values.Span[0], tracker.Predict(explain: true)));
    }

    /// <summary>The ensemble's answer or, from its evidence, that of one law, with its error in the depth.</summary>
    private static (ScoredPrognosis? Scored, double Error) Answer(InspectedCrack inspection, string? law)
    {
        var figures = inspection.Prognosis.Evidence.Figures.ToDictionary(figure => figure.Name, figure => figure.Value);
        if (inspection.Prognosis.Remaining is not { } remaining
            || !figures.TryGetValue(law is null ? "indicator" : $"{law}.indicator", out var depth))
        {
            return (null, 0);
        }

        var own = law is null ? remaining : new(figures[$"rul.{law}"], remaining.Lower, remaining.Upper, remaining.Safe, remaining.Distribution);
        return (new(inspection.Life.Id, inspection.Prognosis.Age, inspection.Life.End, own), depth - inspection.Depth);
    }

    private sealed record InspectedCrack(Life Life, double Depth, double Reading, Prognosis Prognosis);

    private sealed record Published(
        string Name, string? Key, double StateMse, double Tweb, double Sme, double Mape, double Mse, double Smee);
}
