using Fleet.Prognostics;
using Fleet.Studies.Simulation;
using static Fleet.Studies.Reproduction.GaussianProcessExperiment;

namespace Fleet.Studies.Reproduction;

/// <summary>Mangili (2013), Paper V, section 3.2. A seed is eight filters, each predicted from the other seven.</summary>
internal sealed class CloggingProcessExperiment : IExperiment
{
    private const int Filters = 8;
    private static readonly double[] Stages = [0.3, 0.6, 0.8, 0.95];

    /// <summary>The priors of table 3A. The white kernel of form 2 is left to the noise terms.</summary>
    private static readonly (string Name, Dictionary<string, string> Settings)[] Forms =
    [
        ("form 1", Settings("state-over-time", "2", "se", "nn,poly1")),
        ("form 2", Settings("rate-over-time", "1", "se", "none")),
        ("form 3", Settings("rate-over-state", "1", "poly1", "poly1")),
        ("form 1 with a wandering rate", Settings("state-over-time", "2", "se", "nn,poly1,wiener,spline")),
    ];

    public string Case => "filter-clogging";

    public string Title => "Gaussian process regression in three forms (Mangili 2013, Paper V, figure 14)";

    public int SeedCount => 10;

    public IReadOnlyList<string> Notes =>
    [
        "The paper's eight filters are private, so these are a stand-in. Its text gives an RMSE of about half the remaining life at 30% "
        + "of life, and for form 1 almost three times that life at 95%. Coverage is over all readings.",
        "It finds form 3 the most accurate, form 1 the least accurate and the narrowest, and all three near a coverage of 0.9.",
        "Ours keep that order of accuracy, and under-cover. The paper's kernels do not let a filter's own rate wander, as it does in the stand-in.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var study = new FilterCloggingCase();
        var lives = study.Lives(Filters, seed);
        foreach (var (name, settings) in Forms)
        {
            var definition = study.Definition with { Method = "gpr", Settings = settings };
            var trials = Array.ConvertAll(lives, life => (Life: life, Model: Model.Train(definition, lives.Where(other => other != life))));
            var stages = Array.ConvertAll(Stages, stage =>
                ExplainedPrognosis.Measure(Array.ConvertAll(trials, trial => ExplainedPrognosis.At(trial.Model, trial.Life, stage))));
            var (whole, _) = ExplainedPrognosis.Measure([.. trials.SelectMany(trial => ExplainedPrognosis.Along(trial.Model, [trial.Life], _ => true))]);
            yield return new($"{name}: RMSE / RUL at 30% of life", 0.5, stages[0].Metrics.Rmse / stages[0].MeanRul);
            yield return new($"{name}: RMSE / RUL at 95% of life", name == "form 1" ? 3 : null, stages[^1].Metrics.Rmse / stages[^1].MeanRul);
            yield return new($"{name}: width / RUL", null, stages.Average(at => at.Metrics.IntervalWidth / at.MeanRul));
            yield return new($"{name}: 90% coverage", 0.9, whole.Coverage);
        }
    }
}
