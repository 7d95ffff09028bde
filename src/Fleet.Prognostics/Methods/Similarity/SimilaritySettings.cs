using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Methods.Matching;

namespace Fleet.Prognostics.Methods.Similarity;

/// <summary>Each that is null is chosen on held-out lives.</summary>
/// <param name="Compare">What lives are compared on.</param>
/// <param name="Window">How many readings are compared, at the library's usual step.</param>
/// <param name="Lambda">The width of the similarity exp(-d² / lambda), for signals scaled to lie from 0.2 to 0.8.</param>
/// <param name="Gamma">The trust in a reference that is exactly alike.</param>
/// <param name="Spread">The blur of each reference's remaining life, as a share of it. The paper has none.</param>
/// <param name="LongestLife">The longest life that is thought possible.</param>
/// <param name="SafeByBelief">Whether the safe life is the belief bound.</param>
internal sealed record SimilaritySettings(
    ComparedOn? Compare, int? Window, double? Lambda, double? Gamma, double? Spread, double? LongestLife, bool SafeByBelief)
{
    public static SimilaritySettings Read(SettingsReader settings) => new(
        ChannelMap.Parse(settings.Choice("compare", ChannelMap.Names)),
        settings.Integer("window", 1, 1_000_000),
        settings.Number("lambda", double.Epsilon),
        settings.Number("gamma", 0, 1),
        settings.Number("spread", 0, 1),
        settings.Number("longest-life", double.Epsilon),
        ReadSafeByBelief(settings));

    public static bool ReadSafeByBelief(SettingsReader settings) => settings.Choice("safe", "quantile", "belief") == "belief";
}
