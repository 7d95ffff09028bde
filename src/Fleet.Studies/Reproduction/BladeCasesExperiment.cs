using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Numerics;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Statistics;
using static Fleet.Studies.Reproduction.BladeTrials;

namespace Fleet.Studies.Reproduction;

/// <summary>Mangili (2013), Paper II, section 5.3, and Paper III's check of the filter's spread. A seed is 250 blades.</summary>
internal sealed class BladeCasesExperiment : IExperiment
{
    public string Case => Study.Name;

    public string Title => "A law, a library or neither: cases 1, 2 and 3 (Baraldi, Cadini, Mangili and Zio 2013, tables V to VII)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "All cases are scored on the same blades, every 150 days from the 30th reading, where case 3 starts. In case 1b the filter "
        + "knows each blade's material, and in case 2b the library is of that material.",
        "The paper has one library of 13 lives. We draw one for every ten blades, so that no figure carries the luck of one draw.",
        "The paper's interval has 25 degrees of freedom, though 3 validation lives give its variance. Fleet's counts "
        + "those lives, and in case 3 it allows for the noise on the last reading, so it is wider.",
        "The published spreads are those of one blade, and ours are means over the prognoses near the same remaining life. "
        + "Table V heads them as variances, but they are standard deviations.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var blades = Enumerable.Range(1, TestLives)
            .Select(number => (Number: number, Material: BladeMaterial.Draw(Seeds.Stream(seed, -number))))
            .Select(blade => (blade.Number, blade.Material, Life: (Study with { Material = blade.Material }).Life(seed, blade.Number)))
            .ToArray();
        var lives = Array.ConvertAll(blades, blade => blade.Life);
        var filtered = Inspect(CaseOne(BladeMaterial.Typical, BladeMaterial.Spread), lives).ConvertAll(one => one.Scored);
        var known = blades.SelectMany(blade => Inspect(CaseOne(blade.Material, default), [blade.Life])).Select(one => one.Scored);
        var alike = blades.SelectMany(blade => Inspect(
            CaseTwo((Study with { Material = blade.Material }).Lives(LibraryLives, seed, first: 1001 + (100 * blade.Number))), [blade.Life]));
        return
        [
            .. OfFilter("case 1", 0.150, 0.663, filtered),
            new("case 1: spread with 1085 days left", 107, SpreadNear(filtered, 1085)),
            new("case 1: spread with 247 days left", 45, SpreadNear(filtered, 247)),
            .. OfFilter("case 1b", 0.135, 0.669, [.. known]),
            .. OfEnsemble("case 2", 0.172, 0.613, InspectByLibraries(Study, seed, lives, LibraryLives, validationLives: 3)),
            .. OfEnsemble("case 2b", 0.145, 0.623, [.. alike]),
            .. OfEnsemble("case 3", 0.170, 0.682, Inspect(CaseThree("readings"), lives)),
            .. OfEnsemble("case 3 by increments", null, null, Inspect(CaseThree("increments"), lives)),
        ];
    }

    private static IEnumerable<Finding> OfFilter(string name, double error, double coverage, List<ScoredPrognosis> scored)
    {
        var metrics = new Metrics(scored, Confidence);
        yield return new($"{name}: rMAE", error, metrics.Mape);
        yield return new($"{name}: 68% coverage", coverage, metrics.Coverage);
        yield return new($"{name}: estimated spread over real error", null, scored.Select(Spread).RootMeanSquare() / metrics.Rmse);
    }

    private static IEnumerable<Finding> OfEnsemble(string name, double? error, double? coverage, List<ExplainedPrognosis> inspections)
    {
        var published = new Metrics(inspections.ConvertAll(one => one.AsPublished()), Confidence);
        var ours = new Metrics(inspections.ConvertAll(one => one.Scored), Confidence);
        yield return new($"{name}: rMAE", error, published.Mape);
        yield return new($"{name}: coverage of the paper's 68% interval", coverage, published.Coverage);
        yield return new($"{name}: coverage of Fleet's 68% interval", null, ours.Coverage);
    }

    private static double SpreadNear(List<ScoredPrognosis> scored, double remaining) =>
        scored.Where(one => Math.Abs(one.Remaining.Rul - remaining) < DaysBetweenAnswers / 3.0).Average(Spread);

    private static double Spread(ScoredPrognosis scored) =>
        Enumerable.Range(0, 200).Select(part => scored.Remaining.Distribution.Quantile((part + 0.5) / 200)).StandardDeviation();
}
