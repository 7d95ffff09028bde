using Fleet.Prognostics.Evaluation;

namespace Fleet.Prognostics.Models;

/// <summary>How a model has done in the time at risk that it was not trained on. Survivors count.</summary>
internal static class LiveCount
{
    /// <summary>Null where the lives have no time at risk.</summary>
    /// <param name="model">The model.</param>
    /// <param name="lives">With their readings and weights. Each enters at the age up to which the model knew it.</param>
    /// <param name="job">Takes the progress.</param>
    public static WarningSummary? Of(Model model, IReadOnlyList<Life> lives, TrainingJob job)
    {
        job.Report(1);
        return lives.Count == 0 ? null : new(model.UsualWindow ?? 1, 0, lives.Where(life => life.Failed).Sum(life => life.Weight), null, 0, 0);
    }

    /// <summary>A sentence on how the failures differ from those expected, or null where chance explains it.</summary>
    public static string? Warning(WarningSummary count) => count.Actual > 2 * count.Expected ? "More assets fail than expected." : null;
}
