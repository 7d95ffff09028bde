using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Numerics;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Distributions;

namespace Fleet.Studies.Reproduction;

/// <summary>The accuracy and coverage of cases 2, 2b and 3, by the paper's interval and by Fleet's.</summary>
internal sealed class BootstrapAccuracyExperiment : IExperiment
{
    private const int Libraries = 25;
    private const int TestLivesEach = 10;
    private const int DaysBetweenAnswers = 150;

    /// <summary>Case 3 starts with the 30th reading.</summary>
    private const int FirstOwnAge = 29 * BladeCreepCase.Interval;

    public string Case => BootstrapTrials.Study.Name;

    public string Title => "Bootstrapped ensembles, cases 2, 2b and 3 (Baraldi, Cadini, Mangili and Zio 2013, tables VI and VII)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "The paper has one library of 13 lives. We draw 25 for each seed, so its figures for cases 2 and 2b carry the "
        + "luck of one draw and ours do not.",
        "The paper's interval has 25 degrees of freedom, though 3 validation lives give its variance. Fleet's counts "
        + "those lives, and in case 3 it allows for the noise on the last reading, so it is wider.",
        "Our variance of process and noise is a broken line where the paper's is a parabola, which can fall below 0.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var materials = Seeds.Stream(seed, 0);
        var lives = BootstrapTrials.Study.Lives(Libraries * TestLivesEach, seed);
        List<ExplainedPrognosis> Alone(Model model) =>
            ExplainedPrognosis.Along(model, lives, reading => IsDue(reading) && reading.Time >= FirstOwnAge);
        return
        [
            .. Findings("case 2", 0.172, 0.613, WithLibraries(() => BootstrapTrials.Study, seed)),
            .. Findings("case 2b", 0.145, 0.623, WithLibraries(() => new() { Material = BladeMaterial.Draw(materials) }, seed)),
            .. Findings("case 3", 0.170, 0.682, Alone(BootstrapTrials.CaseThree("readings"))),
            .. Findings("case 3 by increments", null, null, Alone(BootstrapTrials.CaseThree("increments"))),
        ];
    }

    private static bool IsDue(Reading reading) => reading.Time % DaysBetweenAnswers == 0;

    private static List<ExplainedPrognosis> WithLibraries(Func<BladeCreepCase> fleet, int seed) =>
    [
        .. Enumerable.Range(0, Libraries).SelectMany(library =>
        {
            var lives = fleet().Lives(BootstrapTrials.LibraryLives + TestLivesEach, seed, first: 1 + (100 * library));
            return ExplainedPrognosis.Along(BootstrapTrials.CaseTwo(lives[TestLivesEach..]), lives[..TestLivesEach], IsDue);
        }),
    ];

    private static IEnumerable<Finding> Findings(string name, double? error, double? coverage, List<ExplainedPrognosis> inspections)
    {
        var factor = StudentT.InvCDF(0, 1, BootstrapTrials.Members, (1 + BootstrapTrials.Confidence) / 2);
        ScoredPrognosis AsPublished(ExplainedPrognosis one)
        {
            var (rul, reach) = (one.Figure("ensemble_rul"), factor * Math.Sqrt(one.Variance()));
            var own = one.Scored.Remaining;
            return one.Scored with { Remaining = new(rul, rul - reach, rul + reach, own.Safe, own.Distribution) };
        }

        var published = new Metrics(inspections.ConvertAll(AsPublished), BootstrapTrials.Confidence);
        var ours = new Metrics(inspections.ConvertAll(one => one.Scored), BootstrapTrials.Confidence);
        yield return new($"{name}: rMAE", error, published.Mape);
        yield return new($"{name}: coverage of the paper's 68% interval", coverage, published.Coverage);
        yield return new($"{name}: coverage of Fleet's 68% interval", null, ours.Coverage);
    }
}
