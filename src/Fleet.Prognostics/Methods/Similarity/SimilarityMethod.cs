using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Methods.Matching;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Similarity;

/// <summary>
/// Matches an asset's latest readings against past lives, and pools what they say as beliefs (Mangili 2013, Paper IV).
/// </summary>
internal sealed class SimilarityMethod : IMethod
{
    public const string Section = "similarity";

    public string Name => Section;

    public void CheckSettings(SettingsReader settings) => SimilaritySettings.Read(settings);

    public string? MissingNeed(TrainingSet set) => set.Failures.Any(ReferenceLibrary.IsUsable)
        ? null
        : "The method similarity needs at least one life that failed and has readings. Add history with failures.";

    public IMethodModel Train(TrainingSet set, TrainingJob job) => SimilarityTuning.Train(set, job).Model;

    public IMethodModel Read(RecordReader reader, FleetDefinition definition) => SimilarityModel.Read(reader, definition);
}
