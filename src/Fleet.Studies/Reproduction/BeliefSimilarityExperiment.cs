using Fleet.Prognostics;
using Fleet.Studies.Simulation;

namespace Fleet.Studies.Reproduction;

/// <summary>Mangili (2013), Paper IV, tables II and III. A seed is one library and 50 test lives.</summary>
internal sealed class BeliefSimilarityExperiment : IExperiment
{
    private const int Tests = 50;
    private static readonly double[] Stages = [0.25, 0.5, 0.75];

    private static readonly Setup[] Setups =
    [
        new("7 references", SteelCreepCase.HighVariability, 7, "5e-4", "0.7", 0.330, 0.815, 0.316) { AlsoUnset = true },
        new("7 references, wide lambda", SteelCreepCase.HighVariability, 7, "5e-3", "0.5", 0.350, 0.847, 0.405),
        new("50 references", SteelCreepCase.LowVariability, 50, "5e-5", "0.95", 0.162, 0.818, 0.158) { AlsoUnset = true },
        new("7 references, variability 1%", 0.01, 7, "5e-4", "0.7", 0.330, 0.815, 0.316),
        new("50 references, variability 0.5%", 0.005, 50, "5e-5", "0.95", 0.162, 0.818, 0.158),
    ];

    public string Case => "steel-creep";

    public string Title => "Similarity with belief functions (Mangili 2013, Paper IV, tables II and III)";

    public int SeedCount => 20;

    public IReadOnlyList<string> Notes =>
    [
        "Figures are means over 25%, 50% and 75% of life. The paper does not give its window: ours is 3 readings.",
        "Nor does it give the variability of its lives. The first rows take Paper V's, 0.5% and 0.2%, and their errors "
            + "are half the published ones or less. The published errors exceed the whole spread of such lives, so the paper's "
            + "varied more: at 0.5% the figures for 50 references come close, and those for 7 lie between 0.5% and 1%.",
    ];

    public IEnumerable<Finding> Run(int seed) => Setups.SelectMany(setup => Run(setup, seed));

    private static IEnumerable<Finding> Run(Setup setup, int seed)
    {
        var study = new SteelCreepCase { Variability = setup.Variability, Interval = 1000 };
        var library = study.Lives(setup.References, seed);
        var tests = study.Lives(Tests, seed, first: 1001);
        var unset = study.Definition with { Method = "similarity", Risk = 0.2 };
        var published = unset with
        {
            Settings = new Dictionary<string, string>
            {
                ["similarity.window"] = "3",
                ["similarity.lambda"] = setup.Lambda,
                ["similarity.gamma"] = setup.Gamma,
                ["similarity.spread"] = "0",
            },
        };
        ExplainedPrognosis[][] Predict(FleetDefinition definition)
        {
            var model = Model.Train(definition, library);
            return Array.ConvertAll(Stages, stage => Array.ConvertAll(tests, life => ExplainedPrognosis.At(model, life, stage)));
        }

        static double ErrorShare(ExplainedPrognosis[] stage)
        {
            var (metrics, meanRul) = ExplainedPrognosis.Measure(stage);
            return metrics.Rmse / meanRul;
        }

        var stages = Array.ConvertAll(Predict(published), stage => Array.ConvertAll(stage, one => one.Unheld));
        yield return new($"{setup.Name}: RMSE / RUL", setup.Error, stages.Average(ErrorShare));
        yield return new(
            $"{setup.Name}: coverage of the 80% bound", setup.Coverage, stages.Average(ExplainedPrognosis.BoundCoverage));
        yield return new(
            $"{setup.Name}: estimate less bound / RUL",
            setup.Amplitude,
            stages.Average(stage => stage.Sum(one => one.Scored.Remaining.Rul - one.Bound) / stage.Sum(one => one.Scored.Truth)));
        if (setup.AlsoUnset)
        {
            var tuned = Predict(unset);
            var safe = tuned.Average(stage => 1 - ExplainedPrognosis.Measure(stage).Metrics.FailedBeforeSafe);
            yield return new($"{setup.Name}, no settings: RMSE / RUL", null, tuned.Average(ErrorShare));
            yield return new($"{setup.Name}, no settings: coverage of the 80% safe life", null, safe);
        }
    }

    /// <summary>One of the paper's settings and its figures as means over the three stages.</summary>
    private sealed record Setup(
        string Name,
        double Variability,
        int References,
        string Lambda,
        string Gamma,
        double Error,
        double Coverage,
        double Amplitude)
    {
        /// <summary>Whether to run the same lives with no settings too.</summary>
        public bool AlsoUnset { get; init; }
    }
}
