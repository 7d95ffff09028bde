using Fleet.Prognostics;
using Fleet.Studies.Simulation;

namespace Fleet.Studies.Reproduction;

/// <summary>
/// Mangili (2013), Paper V, section 3.1.2. A seed is one library of 10 lives and 100 test lives, at each variability.
/// </summary>
internal sealed class GaussianProcessExperiment : IExperiment
{
    private const int References = 10;
    private const int Tests = 100;
    private static readonly double[] Stages = [0.3, 0.6, 0.8, 0.95];

    /// <summary>The priors of table 2A.</summary>
    private static readonly (string Name, Dictionary<string, string> Settings)[] Approaches =
    [
        ("form 1", Settings("state-over-time", "3", "matern", "rq,poly3")),
        ("form 2, eq. 8", new(Settings("rate-over-time", "2", "matern", "rq,poly2")) { ["gpr.independent-rates"] = "true" }),
        ("form 2", Settings("rate-over-time", "2", "matern", "rq,poly2")),
        ("form 3", Settings("rate-over-state", "1", "nn", "poly1")),
        ("no settings", []),
    ];

    public string Case => "steel-creep";

    public string Title => "Gaussian process regression in three forms (Mangili 2013, Paper V, figures 7 and 8)";

    public int SeedCount => 10;

    public IReadOnlyList<string> Notes =>
    [
        "Figures are means over 30%, 60%, 80% and 95% of life. The published ones are the text's, about 10% and 30% at "
            + "low variability, with a coverage near 0.9 for form 1 and below it for form 2.",
        "Form 2 under-covers when it adds the rates' variances as eq. 8 does, and not when it keeps their covariance.",
        "Ours carry the uncertainty of the mean's coefficients, which the paper fixes. Form 1 is no better than form 3, where the "
            + "paper finds it the best.",
    ];

    /// <summary>The settings of a prior as the paper has it, with no warp and no blur.</summary>
    public static Dictionary<string, string> Settings(string form, string degree, string shared, string own) => new()
    {
        ["gpr.form"] = form,
        ["gpr.mean-degree"] = degree,
        ["gpr.shared-kernel"] = shared,
        ["gpr.own-kernel"] = own,
        ["gpr.warp"] = "0",
        ["gpr.spread"] = "0",
    };

    public IEnumerable<Finding> Run(int seed)
    {
        foreach (var low in (bool[])[true, false])
        {
            var study = new SteelCreepCase { Variability = low ? SteelCreepCase.LowVariability : SteelCreepCase.HighVariability };
            var library = study.Lives(References, seed);
            var tests = study.Lives(Tests, seed, first: 1001);
            foreach (var (name, settings) in Approaches)
            {
                var model = Model.Train(study.Definition with { Method = "gpr", Settings = settings }, library);
                var stages = Array.ConvertAll(Stages, stage =>
                    ExplainedPrognosis.Measure(Array.ConvertAll(tests, life => ExplainedPrognosis.At(model, life, stage))));
                var label = $"{(low ? "low" : "high")} variability, {name}";
                var published = low && name is ("form 1" or "form 2, eq. 8" or "form 3");
                yield return new(
                    $"{label}: RMSE / RUL", published ? 0.1 : null, stages.Average(at => at.Metrics.Rmse / at.MeanRul));
                yield return new(
                    $"{label}: width / RUL", published ? 0.3 : null, stages.Average(at => at.Metrics.IntervalWidth / at.MeanRul));
                yield return new(
                    $"{label}: 90% coverage", low && name == "form 1" ? 0.9 : null, stages.Average(at => at.Metrics.Coverage));
            }
        }
    }
}
