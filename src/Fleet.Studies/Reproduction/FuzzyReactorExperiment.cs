using Fleet.Prognostics;
using Fleet.Prognostics.Methods.FuzzySimilarity;
using Fleet.Prognostics.Models;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Fleet.Studies.Reproduction;

/// <summary>
/// Zio and Di Maio (2010), section 4.2. A seed is one library of 6,400 scenarios and a quarter of the 1,280 tests.
/// </summary>
internal sealed class FuzzyReactorExperiment : IExperiment
{
    private const int References = 6400;
    private const int UnsetReferences = 1000;
    private const int Tests = 320;
    private const double ScoredEvery = 50;
    private const double LastStretch = 600;

    /// <summary>The paper's first, and last one so wide that all references weigh the same.</summary>
    private static readonly double[] Betas = [0.01, 0.1, 1, 1e6];

    public string Case => "reactor";

    public string Title => "Fuzzy similarity (Zio and Di Maio 2010, figures 19 and 20)";

    public int SeedCount => 4;

    public IReadOnlyList<string> Notes =>
    [
        "The plant is a stand-in, and the onset detector is ours. An error is a scenario's mean, every 50 s after the "
            + "onset.",
        "The errors are well above the published ones because a scenario here often has a mild fault first and a fatal "
            + "one later, which no reading can foretell. With single faults and the same settings they are near them.",
        "As published, the error grows with beta.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var study = new ReactorCase();
        var library = study.Lives(References, seed);
        var tests = study.Lives(Tests, seed, first: References + 1);
        var unset = study.Definition with { Method = FuzzySimilarityMethod.Section };
        var settings = new Dictionary<string, string>(FuzzyCrackExperiment.Settings(10, 10, "0.01"))
        {
            ["fuzzy-similarity.most-references"] = Invariant($"{References}"),
        };
        var model = Model.Train(unset with { Settings = settings }, library);
        var sweeps = tests.Select(life => Sweep(model, life)).Where(life => life.Count > 0).ToList();
        var errors = sweeps.ConvertAll(life => life.Average(moment => moment.Errors[0]));
        yield return new("relative error, mean", 0.09, errors.Mean());
        yield return new("relative error, median", 0.05, errors.Median());
        var late = sweeps.SelectMany(life => life).Where(moment => moment.Truth <= LastStretch).ToList();
        foreach (var (index, beta) in Betas.Index())
        {
            var label = index < Betas.Length - 1 ? Invariant($"{beta}") : "infinite";
            yield return new(
                $"relative error in the last 600 s, beta {label}", null, late.Average(moment => moment.Errors[index]));
        }

        var single = new ReactorCase { MostFaults = 1 };
        var ofSingle = Model.Train(unset with { Settings = settings }, single.Lives(References, seed));
        var singleErrors = single.Lives(Tests, seed, first: References + 1)
            .Select(life => Sweep(ofSingle, life))
            .Where(life => life.Count > 0)
            .Select(life => life.Average(moment => moment.Errors[0]))
            .ToList();
        yield return new("single faults: relative error, mean", 0.09, singleErrors.Mean());
        yield return new("single faults: relative error, median", 0.05, singleErrors.Median());

        (string, ReactorCase)[] variants = [("", study), (", single faults", single)];
        foreach (var (label, scenarios) in variants)
        {
            var tuned = Model.Train(unset, scenarios.Lives(UnsetReferences, seed));
            var means = scenarios.Lives(Tests, seed, first: References + 1)
                .Select(life => Errors(tuned, life))
                .Where(life => life.Count > 0)
                .Select(life => life.Average())
                .ToList();
            yield return new($"no settings{label}: relative error, mean", null, means.Mean());
            yield return new($"no settings{label}: relative error, median", null, means.Median());
        }
    }

    /// <summary>At each scored moment after the onset, eq. 10 for the paper's beta, and late in life for all.</summary>
    private static List<(double Truth, double[] Errors)> Sweep(Model model, Life life)
    {
        var tracker = new FuzzyTracker((FuzzyModel)model.Learned);
        var signals = new double[model.Preprocessor.SignalCount];
        var alpha = Math.Pow(0.2, 100);
        var moments = new List<(double, double[])>();
        foreach (var reading in life.Readings)
        {
            tracker.Observe(model.Preprocessor.Observe(reading, signals));
            if (IsScored(reading, life) && tracker.Search().ToArray() is { Length: > 0 } near)
            {
                var truth = life.End - reading.Time;
                var betas = truth <= LastStretch ? Betas : Betas[..1];
                double Estimate(double beta) =>
                    new Membership(alpha, beta).Shares(near).Zip(near, (share, one) => share * one.Rul).Sum();
                moments.Add((truth, Array.ConvertAll(betas, beta => Math.Abs(Estimate(beta) - truth) / truth)));
            }
        }

        return moments;
    }

    private static List<double> Errors(Model model, Life life) =>
    [
        .. from tracker in LifeReplay.Follow(model, life, reading => IsScored(reading, life))
           let prognosis = tracker.Predict(explain: true)
           where prognosis is { Evidence.Matches.Count: > 0, Remaining: not null }
           select Math.Abs(prognosis.Remaining!.Rul - (life.End - prognosis.Age)) / (life.End - prognosis.Age),
    ];

    /// <summary>Every 50 s back from the last reading, as in the paper's figure 20, which stops 50 s before failure.</summary>
    private static bool IsScored(Reading reading, Life life) =>
        life.Readings[^1].Time - reading.Time is var before && before > 0 && before % ScoredEvery == 0;
}
