using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Survival;

/// <summary>Age and attributes, with no signals: the fallback of every other method, and the baseline of every backtest.</summary>
internal sealed class SurvivalMethod : IMethod
{
    public string Name => "survival";

    /// <summary>Whether it is to join methods that have learned from the same lives.</summary>
    public bool IsForBlend { get; init; }

    public string? MissingNeed(TrainingSet set) =>
        SurvivalModel.HasTimeAtRisk(set.Library) ? null : "The method survival needs a life that has been in service for some time. Add history.";

    public IMethodModel Train(TrainingSet set, TrainingJob job) => IsForBlend ? SurvivalModel.Fit(set, job).ForBlend() : SurvivalModel.Fit(set, job);

    public IMethodModel Read(RecordReader reader, FleetDefinition definition) => SurvivalModel.Read(reader);
}
