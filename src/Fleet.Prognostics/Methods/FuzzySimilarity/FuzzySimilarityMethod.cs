using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Methods.Matching;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.FuzzySimilarity;

/// <summary>Age alone until a fault is found, then a fuzzy match against past lives (Zio and Di Maio 2010 and 2013).</summary>
internal sealed class FuzzySimilarityMethod : IMethod
{
    public const string Section = "fuzzy-similarity";

    public string Name => Section;

    public void CheckSettings(SettingsReader settings) => FuzzySettings.Read(settings);

    public string? MissingNeed(TrainingSet set) =>
        FuzzyTuning.Lives(set).Exists(life => life.Failed && ReferenceLibrary.IsUsable(life))
        ? null
        : "The method fuzzy-similarity needs at least one life that failed and has readings. Add history with failures.";

    public IMethodModel Train(TrainingSet set, TrainingJob job) => FuzzyTuning.Train(set, job);

    public IMethodModel Read(RecordReader reader, FleetDefinition definition) => FuzzyModel.Read(reader, definition);
}
