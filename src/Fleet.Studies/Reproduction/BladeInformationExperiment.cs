using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Studies.Simulation;
using static System.FormattableString;
using static Fleet.Studies.Reproduction.BladeTrials;

namespace Fleet.Studies.Reproduction;

/// <summary>Mangili (2013), Paper II, section 6: each case's error as its information gets better or worse. A seed is 250 blades.</summary>
internal sealed class BladeInformationExperiment : IExperiment
{
    /// <summary>The least stands for the paper's 0, since a particle filter needs some noise.</summary>
    private static readonly double[] Noises = [0.002, 0.01, BladeCreepCase.SensorNoise, 0.03];
    private static readonly int[] Ages = [900, 1500, 2100];
    private static readonly double[] LawFactors = [0.9, 1.1, 1.2];
    private static readonly int[] TrainingLives = [3, 6, 12, 30];

    public string Case => Study.Name;

    public string Title => "The three cases with other information (Baraldi, Cadini, Mangili and Zio 2013, figure 7)";

    public int SeedCount => 3;

    public IReadOnlyList<string> Notes =>
    [
        "The paper gives charts. It finds that noise hurts case 3 most, that case 3 is the worst early in life and the best near failure, "
        + "that a law which is 10% wrong loses case 1 its lead, and that case 2 gains little past 12 lives, where it is near case 1.",
        "In ours case 1 keeps its lead throughout, and noise hurts case 2 as much as case 3.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var lives = Study.Lives(TestLives, seed);
        return [.. Noises.SelectMany(noise => WithNoise(noise, seed)), .. WithWrongLaws(lives), .. WithLibraries(lives, seed)];
    }

    private static IEnumerable<Finding> WithNoise(double noise, int seed)
    {
        var study = Study with { Noise = noise };
        var lives = study.Lives(TestLives, seed);
        List<ScoredPrognosis>[] cases =
        [
            Inspect(CaseOne(BladeMaterial.Typical, BladeMaterial.Spread, noise), lives).ConvertAll(one => one.Scored),
            InspectByLibraries(study, seed, lives, LibraryLives, validationLives: 3).ConvertAll(one => one.AsPublished()),
            Inspect(CaseThree("readings"), lives).ConvertAll(one => one.AsPublished()),
        ];
        var byAge =
            from age in noise == BladeCreepCase.SensorNoise ? Ages : []
            from one in cases.Index()
            let errors = one.Item.Where(scored => scored.Age == age).Select(scored => Math.Abs(scored.Error))
            select new Finding(Invariant($"day {age}, case {one.Index + 1}: MAE"), null, errors.Average());
        return cases.Select((scored, index) => RelativeError(Invariant($"noise {noise}, case {index + 1}"), scored)).Concat(byAge);
    }

    private static IEnumerable<Finding> WithWrongLaws(Life[] lives) =>
        from factor in LawFactors
        let model = CaseOne(BladeMaterial.Typical with { Factor = factor * BladeMaterial.Typical.Factor }, BladeMaterial.Spread)
        select RelativeError(Invariant($"law times {factor}, case 1"), Inspect(model, lives).ConvertAll(one => one.Scored));

    private static IEnumerable<Finding> WithLibraries(Life[] lives, int seed) =>
        from count in TrainingLives
        let inspections = InspectByLibraries(Study, seed, lives, count + 1, validationLives: 1)
        select RelativeError(Invariant($"{count} training lives, case 2"), inspections.ConvertAll(one => one.AsPublished()));

    private static Finding RelativeError(string name, List<ScoredPrognosis> scored) => new($"{name}: rMAE", null, new Metrics(scored, Confidence).Mape);
}
