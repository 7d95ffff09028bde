using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Preparation.Pretreatment;
using Fleet.Studies.Simulation;

namespace Fleet.Studies.Reproduction;

/// <summary>The analysis and the corrections of Report A, on simulated valves.</summary>
internal sealed class ChokeValveExperiment : IExperiment
{
    private const int Valves = 10;
    private const int TestsThatOnlyTeach = 5;
    private const double Bandwidth = 0.2;

    private static readonly ChokeValveCase Study = new();
    private static readonly FleetDefinition Doubting = Study.Definition with { Settings = ChokeValveCase.Pretreatment };
    private static readonly PretreatmentSettings Usual = PretreatmentSettings.Of(Doubting)!;

    /// <summary>The report learns from all of a disk's past, however old.</summary>
    private static readonly PretreatmentSettings AsPublished = Usual with { PrefersRecent = false, Memory = 1000, Clusters = 5 };

    public string Case => Study.Name;

    public string Title => "Correcting allocated flows (Mangili 2013, Report A, tables 3 to 13)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "The report's data is private. The valves are a stand-in with allocation errors of our choosing, so compare "
        + "directions and not sizes.",
        "The report's hybrid loses monotonicity, which it blames on the neural network that stood in for eq. 1. We have "
        + "eq. 1 itself, and the hybrid gains.",
        "Flow errors fall further than published because every simulated well is badly allocated, and only some of the "
        + "report's were. The figures for accurate allocations stand beside its well 4.",
        "Remaining lives are by the method bootstrap, with a library of 20.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var lives = Study.Lives(Valves, seed);
        return [.. Coherence(lives[0]), .. Monotonicities(lives), .. FlowErrors(lives, seed), .. LifeErrors(seed)];
    }

    private static IEnumerable<Finding> Coherence(Life life)
    {
        var width = Usual.Trusted.Length + Usual.Doubted.Length;
        var analysis = CoherenceAnalysis.Of([.. life.Readings.Select(reading => reading.Values[..width].ToArray())], AsPublished);
        yield return new("partition distance", 0.47, analysis.Distance);
        yield return new("share of readings in the same cluster", 0.467, analysis.Agreement);
        yield return new("share of importance on allocated flows", 0.045, analysis.Importance.Skip(Usual.Trusted.Length).Sum());
    }

    private static IEnumerable<Finding> Monotonicities(Life[] lives)
    {
        var preprocessor = Preprocessor.Fit(Study.Definition, []);
        double Mean(Func<Life, IEnumerable<Reading>> readings) =>
            lives.Average(life =>
                Monotonicity.Spearman(preprocessor.Prepare(new(life.Id, [.. readings(life)], life.End, true)).Indicator));
        double Corrected(PretreatmentSettings settings, Aggregation merge) =>
            Mean(life => life.Readings.Select(new SignalCorrector(new(settings, merge, Bandwidth), new()).Correct));

        yield return new("monotonicity as read", 0.740, Mean(life => life.Readings));
        foreach (var (member, published) in ((double[])[0.847, 0.903, 0.920, 0.843]).Index())
        {
            yield return new($"monotonicity by model {member + 1}", published, Mean(life => ByMember(life, member)));
        }

        yield return new("monotonicity by AHP", 0.915, Corrected(AsPublished, Aggregation.Ahp));
        yield return new(
            "monotonicity by AHP, 10 iterations", 0.919, Corrected(AsPublished with { Iterations = 10 }, Aggregation.Ahp));
        yield return new("monotonicity by the hybrid", 0.53, Corrected(AsPublished, Aggregation.Hybrid));
        yield return new("monotonicity by AHP, recent readings preferred", null, Corrected(Usual, Aggregation.Ahp));
        yield return new("monotonicity by the hybrid, recent readings preferred", null, Corrected(Usual, Aggregation.Hybrid));
    }

    private static IEnumerable<Reading> ByMember(Life life, int member)
    {
        var (ensemble, memory) = (new CorrectionEnsemble(AsPublished, Aggregation.Ahp, Bandwidth), new PatternMemory());
        var corrector = new SignalCorrector(ensemble, memory);
        foreach (var reading in life.Readings)
        {
            var values = reading.Values.ToArray();
            ensemble
                .Members(memory, corrector.Pattern(reading))[member]?
                .AsSpan(Usual.Trusted.Length..^1)
                .CopyTo(values.AsSpan(Usual.Doubted[0]));
            corrector.Remember(reading);
            yield return reading with { Values = values };
        }
    }

    private static IEnumerable<Finding> FlowErrors(Life[] lives, int seed)
    {
        static double Share(Life[] lives, Aggregation merge)
        {
            var check =
                ReferenceCheck.Of(new(AsPublished, merge, Bandwidth), lives.Select(life => life.Readings), TestsThatOnlyTeach);
            return check.Corrected / check.AsRead;
        }

        var accurate = new ChokeValveCase { AllocationError = 0.015 }.Lives(Valves, seed);
        yield return new("flow RMSE over that as read: AHP", 0.90, Share(lives, Aggregation.Ahp));
        yield return new("flow RMSE over that as read: local", 1.00, Share(lives, Aggregation.Local));
        yield return new("flow RMSE over that as read: hybrid", 0.82, Share(lives, Aggregation.Hybrid));
        yield return new("the same with accurate allocations: local", 3.21, Share(accurate, Aggregation.Local));
        yield return new("the same with accurate allocations: hybrid", 1.13, Share(accurate, Aggregation.Hybrid));
    }

    private static IEnumerable<Finding> LifeErrors(int seed)
    {
        var (library, lives) = (Study.Lives(20, seed), Study.Lives(40, seed, first: 1001));
        foreach (var (name, definition) in new[] { ("as read", Study.Definition), ("corrected", Doubting) })
        {
            var model = Model.Train(definition with { Method = "bootstrap" }, library);
            var metrics =
                new Metrics([.. lives.SelectMany(life => TimeGrid.For(library).Score(model, life))], definition.Confidence);
            yield return new($"RUL RMSE, {name}", null, metrics.Rmse);
            yield return new($"coverage of the 90% interval, {name}", null, metrics.Coverage);
        }
    }
}
