using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Preparation.Pretreatment;
using Fleet.Studies.Simulation;

namespace Fleet.Studies.Reproduction;

/// <summary>The analysis and the corrections of Report A, on simulated valves.</summary>
internal sealed class ChokeValveExperiment : IExperiment
{
    private const int Valves = 10;
    private const int Wells = 6;
    private const int TestsThatOnlyTeach = 5;
    private const double Bandwidth = 0.2;

    private static readonly ChokeValveCase Study = new();
    private static readonly FleetDefinition Doubting = Study.Definition with { Settings = ChokeValveCase.Pretreatment };
    private static readonly PretreatmentSettings Usual = PretreatmentSettings.Of(Doubting)!;

    /// <summary>The report learns from all of a disk's past, however old.</summary>
    private static readonly PretreatmentSettings AsPublished = Usual with { PrefersRecent = false, Memory = 1000, Clusters = 5 };

    /// <summary>The hybrid's members learn from tests alone, so it needs no long memory of readings.</summary>
    private static readonly PretreatmentSettings FromTests = AsPublished with { Memory = Usual.Memory };

    public string Case => Study.Name;

    public string Title => "Correcting allocated flows (Mangili 2013, Report A, tables 3 to 13)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "The report's data is private. The valves are a stand-in with allocation errors of our choosing, so compare "
        + "directions and not sizes.",
        "The report's hybrid learns from a well's tests across replaced disks. The tests of a worn disk then make a new one "
        + "look worn, and the gain in monotonicity is lost, as it is in the report. So Fleet starts each life with no tests.",
        "Flow errors fall further than published because every simulated well is badly allocated, and only some of the "
        + "report's were. The figures for accurate allocations stand beside its well 4.",
        "Remaining lives are by the method bootstrap, with a library of 20.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var lives = Study.Lives(Valves, seed);
        return [.. Coherence(lives[0]), .. Monotonicities(lives), .. FlowErrors(lives, seed), .. SecondDisks(seed), .. LifeErrors(seed)];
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
        yield return new("monotonicity by AHP, recent readings preferred", null, Corrected(Usual, Aggregation.Ahp));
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

    /// <summary>Two disks of each well, one after the other.</summary>
    private static Life[][] Disks(ChokeValveCase study, int seed) =>
        [.. Enumerable.Range(1, Wells).Select(well => study.Disks(new("well"), Seeds.Stream(seed, -well)).Take(2).ToArray())];

    /// <summary>As in the report, AHP is judged on single disks, and the other two on whole wells.</summary>
    private static IEnumerable<Finding> FlowErrors(Life[] lives, int seed)
    {
        static double Share(IEnumerable<IReadOnlyList<Reading>> records, Aggregation merge)
        {
            var check = ReferenceCheck.Of(new(merge == Aggregation.Ahp ? AsPublished : FromTests, merge, Bandwidth), records, TestsThatOnlyTeach);
            return check.Corrected / check.AsRead;
        }

        Reading[][] Whole(ChokeValveCase study) => Array.ConvertAll(Disks(study, seed), well => well.SelectMany(disk => disk.Readings).ToArray());
        var (biased, accurate) = (Whole(Study), Whole(new() { AllocationError = 0.015 }));
        yield return new("flow RMSE over that as read: AHP", 0.90, Share(lives.Select(life => life.Readings), Aggregation.Ahp));
        yield return new("flow RMSE over that as read: local", 1.00, Share(biased, Aggregation.Local));
        yield return new("flow RMSE over that as read: hybrid", 0.82, Share(biased, Aggregation.Hybrid));
        yield return new("the same with accurate allocations: local", 3.21, Share(accurate, Aggregation.Local));
        yield return new("the same with accurate allocations: hybrid", 1.13, Share(accurate, Aggregation.Hybrid));
    }

    /// <summary>The indicator of each well's second disk by the hybrid, with and without the first disk's tests.</summary>
    private static IEnumerable<Finding> SecondDisks(int seed)
    {
        const int YoungDays = 60;
        var preprocessor = Preprocessor.Fit(Study.Definition, []);
        double[] Indicator(Life disk, IEnumerable<Reading> readings) => preprocessor.Prepare(new(disk.Id, [.. readings], disk.End, true)).Indicator;
        double[] Corrected(Life disk, IEnumerable<Reading> earlier)
        {
            var corrector = new SignalCorrector(new(FromTests, Aggregation.Hybrid, Bandwidth), new());
            earlier.ToList().ForEach(corrector.Remember);
            return Indicator(disk, disk.Readings.Select(corrector.Correct));
        }

        // The same random numbers with no error of allocation give the same wells, and so the true indicator.
        var truths = Array.ConvertAll(Disks(new() { AllocationError = 0 }, seed), well => Indicator(well[1], well[1].Readings));
        var wells = Disks(Study, seed);
        foreach (var across in (bool[])[true, false])
        {
            var indicators = Array.ConvertAll(wells, well => Corrected(well[1], across ? well[0].Readings : []));
            var name = across ? "hybrid across disks" : "hybrid on each disk alone";
            var errors = indicators.Zip(truths).SelectMany(disk => disk.First.Zip(disk.Second, (seen, truth) => seen - truth).Take(YoungDays));
            yield return new($"{name}: monotonicity", across ? 0.53 : null, indicators.Average(indicator => Monotonicity.Spearman(indicator)));
            yield return new($"{name}: false wear in the first 60 days / threshold", null, errors.Average() / ChokeValveCase.Threshold);
        }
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
