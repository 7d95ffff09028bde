using Fleet.Prognostics.Definitions;

namespace Fleet.Prognostics.Methods.Forest.Trees;

/// <param name="Trees">How many trees to grow.</param>
/// <param name="LeafSize">The fewest examples in a leaf.</param>
internal sealed record ForestSettings(int Trees, int LeafSize)
{
    public static ForestSettings Read(SettingsReader settings) =>
        new(settings.Integer("trees", 6, 2000) ?? 120, settings.Integer("leaf-size", 1, 1000) ?? 4);
}
