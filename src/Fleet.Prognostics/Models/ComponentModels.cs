using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Preparation;
using static System.FormattableString;

namespace Fleet.Prognostics.Models;

/// <summary>Trains a model for each of a fleet's components. A fleet with none has one, under the empty name.</summary>
internal static class ComponentModels
{
    /// <summary>The models by name, and their notes. A component whose library is too poor has no model, and a note that says why.</summary>
    /// <exception cref="FleetException">No component has a model.</exception>
    public static (Dictionary<string, Model> Models, List<string> Notes) Train(
        FleetDefinition definition, IReadOnlyList<string> components, IReadOnlyList<Life> library, LifeRules rules, TrainingJob job)
    {
        var (models, notes, lives) = (new Dictionary<string, Model>(), new List<string>(), library.ToLookup(life => life.Id.Component));
        foreach (var (index, name) in components.Index())
        {
            try
            {
                var part = job.Part((double)index / components.Count, (index + 1.0) / components.Count);
                var model = models[name] = Model.Train(new TrainingSet(definition, lives[name]), part, rules);
                var (failed, all) = (LifeSampler.Total(lives[name].Where(life => life.Failed)), LifeSampler.Total(lives[name]));
                var sentences = model.Notes.Prepend(Invariant($"{name}: {failed:N0} of {all:N0} lives failed.")).Append(model.Caveat).OfType<string>();
                notes.AddRange(name.Length == 0 ? model.Notes : [string.Join(' ', sentences.Distinct())]);
            }
            catch (FleetException lack) when (models.Count > 0 || index + 1 < components.Count)
            {
                notes.Add($"{name}: It has no model. {lack.Message}");
            }
        }

        return (models, notes);
    }
}
