using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Survival;

/// <summary>Age alone: the fallback of every other method, and the baseline of every backtest.</summary>
internal sealed class SurvivalMethod : IMethod
{
    public string Name => "survival";

    public string? MissingNeed(TrainingSet set) =>
        SurvivalModel.CanFit(set.Library)
            ? null
            : "The method survival needs at least one life that failed. Add history with failures.";

    public IMethodModel Train(TrainingSet set, TrainingJob job) => SurvivalModel.Fit(set.Library);

    public IMethodModel Read(RecordReader reader, FleetDefinition definition) => SurvivalModel.Read(reader);
}
