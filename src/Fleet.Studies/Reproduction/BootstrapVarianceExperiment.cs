using Fleet.Prognostics;
using Fleet.Studies.Simulation;

namespace Fleet.Studies.Reproduction;

/// <summary>Sets the two parts of the variance that an ensemble states beside those that it really has (eqs. 18 to 22).</summary>
internal sealed class BootstrapVarianceExperiment : IExperiment
{
    private const int Libraries = 20;
    private const int TestLivesEach = 20;

    /// <summary>A typical blade then has the 1,090 days left that it has in the first row of Paper II's table V.</summary>
    private const int Age = 1350;

    public string Case => BladeTrials.Study.Name;

    public string Title => "Estimated against true errors at mid-life, in days (Baraldi, Mangili and Zio 2013, figures 14 to 16)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "The paper shows these as curves only. The two published figures are from Paper II's table V, for one blade, and "
        + "are standard deviations although it calls them variances.",
        "As in the paper, case 2 is right for a population of blades, and case 3 by readings understates the model's "
        + "error several times over.",
        "Single increments overstate it here, where the paper finds them about right: each counts the sensor's noise "
        + "anew, though it cancels between neighbours. Fleet therefore draws runs of increments.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var mixed = BladeTrials.Study.Lives(Libraries * TestLivesEach, seed, first: 1001);
        var typical = new BladeCreepCase { Material = BladeMaterial.Typical }.Lives(Libraries * TestLivesEach, seed, first: 1001);
        Life[] Library(int number) => BladeTrials.Study.Lives(BladeTrials.LibraryLives, seed, first: 1 + (20 * number));
        var fromLibraries =
            mixed.Chunk(TestLivesEach).SelectMany((lives, number) => AtAge(BladeTrials.CaseTwo(Library(number)), lives));
        return
        [
            .. Findings("case 2", [.. fromLibraries], mixed, 109),
            .. Findings("case 3 by readings", AtAge(BladeTrials.CaseThree("readings"), typical), typical, 238),
            .. Findings("case 3 by increments", AtAge(BladeTrials.CaseThree("increments"), typical), typical, null),
            .. Findings(
                "case 3 by runs of increments", AtAge(BladeTrials.Bootstrap([], ("law", "linear")), typical), typical, null),
        ];
    }

    private static List<ExplainedPrognosis> AtAge(Model model, Life[] lives) =>
        ExplainedPrognosis.Along(model, lives, reading => reading.Time == Age);

    private static IEnumerable<Finding> Findings(string name, List<ExplainedPrognosis> inspections, Life[] lives, double? published)
    {
        // The process is linear, so the expected remaining life is the strain that is left times the mean days for a unit of it.
        var pace = lives.Average(life => life.End) / BladeCreepCase.Threshold;
        var strains = lives.ToDictionary(life => life.Id, life => life.Readings[Age / BladeCreepCase.Interval].Values.Span[0]);
        double Expected(ExplainedPrognosis one) => pace * (BladeCreepCase.Threshold - strains[one.Scored.Life]);
        double Root(Func<ExplainedPrognosis, double> variance) => Math.Sqrt(inspections.Average(variance));
        yield return new($"{name}: model, estimated", null, Root(one => one.Figure("variance.model")));
        yield return new($"{name}: model, true", null, Root(one => Math.Pow(one.Figure("ensemble_rul") - Expected(one), 2)));
        yield return new($"{name}: process and noise, estimated", null, Root(one => one.Figure("variance.process_and_noise")));
        yield return new($"{name}: process and noise, true", null, Root(one => Math.Pow(one.Scored.Truth - Expected(one), 2)));
        yield return new($"{name}: both, estimated", published, Root(one => one.Variance()));
    }
}
