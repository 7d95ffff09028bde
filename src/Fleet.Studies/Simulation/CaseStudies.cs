using System.Globalization;
using Fleet.Prognostics;
using Fleet.Prognostics.Numerics;

namespace Fleet.Studies.Simulation;

/// <summary>Every case study, by name.</summary>
internal static class CaseStudies
{
    public static IReadOnlyList<ICaseStudy> All { get; } =
    [
        new CrackCase(),
        new CrackEnsembleCase(),
        new ReactorCase(),
        new ChokeValveCase(),
        new BladeCreepCase(),
        new SteelCreepCase(),
        new FilterCloggingCase(),
    ];

    public static ICaseStudy? Find(string name) => All.FirstOrDefault(study => study.Name == name);

    /// <summary>The life of the asset <c>unit-NUMBER</c>. The same seed and number always give the same life.</summary>
    public static Life Life(this ICaseStudy study, int seed, int number) =>
        study.Simulate(new LifeId(string.Create(CultureInfo.InvariantCulture, $"unit-{number}")), Seeds.Stream(seed, number));

    /// <summary>The lives numbered from <paramref name="first"/>. Give test lives numbers that the library lacks.</summary>
    public static Life[] Lives(this ICaseStudy study, int count, int seed, int first = 1) =>
        [.. Enumerable.Range(first, count).Select(number => study.Life(seed, number))];
}
