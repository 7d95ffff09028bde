using Fleet.Prognostics;
using MathNet.Numerics.Statistics;

namespace Fleet.Studies.Reproduction;

/// <summary>A published figure beside our mean over the seeds, and the standard deviation between them (0 for one seed).</summary>
internal sealed record Comparison(string Figure, double? Published, double Mean, double Spread);

/// <summary>Every experiment, and the way to run one.</summary>
internal static class Experiments
{
    public static IReadOnlyList<IExperiment> All { get; } =
    [
        new FuzzyCrackExperiment(),
        new CrackFilterExperiment(),
        new RelevanceVectorExperiment(),
        new CrackEnsembleExperiment(),
        new FuzzyReactorExperiment(),
        new ChokeValveExperiment(),
        new KalmanEnsembleExperiment(),
        new KalmanSettingsExperiment(),
        new BladeCasesExperiment(),
        new BladeInformationExperiment(),
        new BootstrapVarianceExperiment(),
        new BeliefSimilarityExperiment(),
        new GaussianProcessExperiment(),
        new CloggingProcessExperiment(),
        new FusionExperiment(),
    ];

    /// <summary>Runs the seeds from 1 to <paramref name="seeds"/> side by side.</summary>
    public static IReadOnlyList<Comparison> Compare(this IExperiment experiment, int seeds, TrainingJob job)
    {
        var runs = new Finding[seeds][];
        job.ForEach(seeds, run => runs[run] = [.. experiment.Run(run + 1)]);
        return [.. runs.SelectMany(run => run).GroupBy(finding => finding.Figure).Select(figure => Summarise([.. figure]))];
    }

    private static Comparison Summarise(Finding[] findings)
    {
        var (mean, spread) = findings.Select(finding => finding.Ours).MeanStandardDeviation();
        return new(findings[0].Figure, findings[0].Published, mean, findings.Length > 1 ? spread : 0);
    }
}
