using Fleet.Prognostics.Methods;
using Fleet.Prognostics.Methods.Auto;
using Fleet.Prognostics.Methods.Bootstrap;
using Fleet.Prognostics.Methods.Forest;
using Fleet.Prognostics.Methods.Fusion;
using Fleet.Prognostics.Methods.FuzzySimilarity;
using Fleet.Prognostics.Methods.Gpr;
using Fleet.Prognostics.Methods.Hazard;
using Fleet.Prognostics.Methods.KalmanEnsemble;
using Fleet.Prognostics.Methods.ModelEnsemble;
using Fleet.Prognostics.Methods.ParticleFilter;
using Fleet.Prognostics.Methods.ParticleFilter.OwnLaws;
using Fleet.Prognostics.Methods.Rvm;
using Fleet.Prognostics.Methods.Similarity;
using Fleet.Prognostics.Methods.Survival;
using Fleet.Prognostics.Methods.Wiener;

namespace Fleet.Prognostics.Models;

/// <summary>Every method, by name.</summary>
internal static class MethodCatalog
{
    public static IReadOnlyList<IMethod> All { get; } =
    [
        new AutoMethod(),
        new SurvivalMethod(),
        new HazardMethod(),
        new ForestMethod(),
        new WienerMethod(),
        new SimilarityMethod(),
        new FuzzySimilarityMethod(),
        new GprMethod(),
        new FusionMethod(),
        new ParticleFilterMethod(),
        new ModelEnsembleMethod(),
        new RvmMethod(),
        new KalmanEnsembleMethod(),
        new BootstrapMethod(),
    ];

    public static IMethod? Find(string name) => All.FirstOrDefault(method => method.Name == name);

    /// <summary>By a name that has been checked.</summary>
    public static IMethod Stored(string name) => All.Single(method => method.Name == name);

    /// <summary>The method of a definition that has been checked.</summary>
    public static IMethod Of(FleetDefinition definition) => OwnLawMethod.Serves(definition) ? new OwnLawMethod() : Stored(definition.Method);

    /// <summary>The settings of a checked definition that belong to a method which its own never runs.</summary>
    public static IEnumerable<string> IdleSettings(FleetDefinition definition) => definition.Settings.Keys
        .Where(key => Find(key.Split('.')[0]) is { Name: var owner } && Of(definition) is var own && owner != own.Name && !own.Members.Contains(owner))
        .Order(StringComparer.Ordinal);
}
