using Fleet.Prognostics.Methods.Survival;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Hazard;

/// <summary>For rare failures: the rate of failure over the time ahead, from age, attributes, earlier failures and recent signals.</summary>
internal sealed class HazardMethod : IMethod
{
    public string Name => "hazard";

    public string? MissingNeed(TrainingSet set) =>
        SurvivalModel.HasTimeAtRisk(set.Library) ? null : "The method hazard needs a life that has been in service for some time. Add history.";

    public IMethodModel Train(TrainingSet set, TrainingJob job) => HazardModel.Train(set, job);

    public IMethodModel Read(RecordReader reader, FleetDefinition definition) => HazardModel.Read(reader);
}
