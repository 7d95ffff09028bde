using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Distributions;

namespace Fleet.Studies.Reproduction;

/// <summary>The three cases of the thesis's Papers II and III on creeping blades, and the one protocol that scores them all.</summary>
internal static class BladeTrials
{
    public const double Confidence = 0.68;
    public const int Members = 25;
    public const int LibraryLives = 13;
    public const int TestLives = 250;
    public const int DaysBetweenAnswers = 150;

    /// <summary>How many test blades share a library. The paper has one for all, whose luck would decide case 2.</summary>
    private const int TestLivesEach = 10;

    /// <summary>Case 3 starts with the 30th reading, so no case is scored before it.</summary>
    private const int FirstAge = 29 * BladeCreepCase.Interval;

    private static readonly double StudentFactor = StudentT.InvCDF(0, 1, Members, (1 + Confidence) / 2);

    public static BladeCreepCase Study { get; } = new();

    /// <summary>The particle filter, which knows the material to within a spread and the noise of the sensor.</summary>
    public static Model CaseOne(BladeMaterial material, BladeMaterial spread, double noise = BladeCreepCase.SensorNoise) =>
        Model.Train(PaperFilters.BladeCreep(material, spread, noise) with { Confidence = Confidence }, []);

    public static Model CaseTwo(IEnumerable<Life> library, int validationLives = 3) =>
        Bootstrap(library, ("members", $"{Members}"), ("knots", "2"), ("validation-lives", $"{validationLives}"));

    /// <summary>Paper II resamples <c>readings</c>, and Paper III goes on to single <c>increments</c>.</summary>
    public static Model CaseThree(string resample) =>
        Bootstrap([], ("members", $"{Members}"), ("law", "linear"), ("refit", "false"), ("resample", resample), ("block", "1"));

    public static Model Bootstrap(IEnumerable<Life> library, params (string Name, string Value)[] settings) => Model.Train(
        Study.Definition with
        {
            Method = "bootstrap",
            Confidence = Confidence,
            Settings = settings.ToDictionary(setting => $"bootstrap.{setting.Name}", setting => setting.Value),
        },
        library);

    public static List<ExplainedPrognosis> Inspect(Model model, IEnumerable<Life> lives) =>
        ExplainedPrognosis.Along(model, lives, reading => reading.Time >= FirstAge && reading.Time % DaysBetweenAnswers == 0);

    /// <summary>Case 2, with a new library of other blades for every few lives.</summary>
    public static List<ExplainedPrognosis> InspectByLibraries(BladeCreepCase study, int seed, Life[] lives, int libraryLives, int validationLives) =>
    [
        .. lives.Chunk(TestLivesEach).SelectMany((some, library) =>
            Inspect(CaseTwo(study.Lives(libraryLives, seed, first: 1001 + (100 * library)), validationLives), some)),
    ];

    public static double Variance(this ExplainedPrognosis inspection) =>
        inspection.Figure("variance.model") + inspection.Figure("variance.process_and_noise");

    /// <summary>An ensemble's answer as the paper gives it: the members' mean, within Student's t on as many degrees of freedom as members.</summary>
    public static ScoredPrognosis AsPublished(this ExplainedPrognosis inspection)
    {
        var (rul, reach) = (inspection.Figure("ensemble_rul"), StudentFactor * Math.Sqrt(inspection.Variance()));
        var own = inspection.Scored.Remaining;
        return inspection.Scored with { Remaining = new(rul, rul - reach, rul + reach, own.Safe, own.Distribution) };
    }
}
