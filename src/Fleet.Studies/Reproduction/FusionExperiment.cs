using Fleet.Prognostics;
using Fleet.Studies.Simulation;

namespace Fleet.Studies.Reproduction;

/// <summary>Mangili (2013), Paper VI, section 6. A seed is eight filters, each predicted from the other seven.</summary>
internal sealed class FusionExperiment : IExperiment
{
    private const int Filters = 8;
    private static readonly double[] Stages = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95];

    private static readonly Dictionary<string, string> Published = new(
        GaussianProcessExperiment.Settings("state-over-time", "3", "se", "nn,poly1"))
    {
        ["similarity.compare"] = "signals",
        ["similarity.window"] = "3",
        ["similarity.lambda"] = "0.05",
        ["similarity.gamma"] = "0.95",
        ["similarity.spread"] = "0",
        ["fusion.spread"] = "0",
    };

    private static readonly (string Name, string Method, Dictionary<string, string> Settings)[] Approaches =
    [
        ("GPR", "gpr", Published),
        ("similarity", "similarity", Published),
        ("Comb1", "fusion", new(Published) { ["fusion.combination"] = "comb1" }),
        ("Comb2", "fusion", Published),
        ("Comb2, no settings", "fusion", []),
    ];

    public string Case => "filter-clogging";

    public string Title => "Similarity and Gaussian process regression combined (Mangili 2013, Paper VI, figure 9)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "The paper's eight filters are private, so these are a stand-in. It gives charts and no table, so only the order "
            + "can be compared.",
        "It finds that GPR has the closest bound and under-covers, that similarity has the least error and the most "
            + "coverage with a bound often near 0, that Comb1 is much as GPR, and that Comb2 lies between the two and reaches a "
            + "coverage of 0.9.",
        "Ours keep that order of bounds and coverage. Comb2 falls a little short of 0.9 with the paper's settings, as the rule "
            + "takes two views of the same readings as independent. With no settings it is blurred, and reaches it.",
        "A bound is by belief, but for GPR and with no settings, where it is the safe life. A greater share is a narrower "
            + "interval.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var study = new FilterCloggingCase();
        var lives = study.Lives(Filters, seed);
        foreach (var (name, method, settings) in Approaches)
        {
            var staged = new List<ExplainedPrognosis>();
            foreach (var life in lives)
            {
                var model = Model.Train(
                    study.Definition with { Method = method, Settings = settings }, lives.Where(other => other != life));
                staged.AddRange(Stages.Select(stage => ExplainedPrognosis.At(model, life, stage)).Select(one => settings.Count > 0 ? one.Unheld : one));
            }

            var (metrics, meanRul) = ExplainedPrognosis.Measure(staged);
            Func<ExplainedPrognosis, double> bound = settings.Count > 0 ? one => one.Bound : one => one.Scored.Remaining.Safe;
            yield return new($"{name}: RMSE / RUL", null, metrics.Rmse / meanRul);
            yield return new(
                $"{name}: coverage of the 90% bound", null, staged.Average(one => one.Scored.Truth >= bound(one) ? 1 : 0));
            yield return new($"{name}: bound / RUL", null, staged.Average(bound) / meanRul);
        }
    }
}
