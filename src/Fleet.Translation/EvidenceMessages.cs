using Fleet.Prognostics;

namespace Fleet.Translation;

/// <summary>Evidence as the API has it.</summary>
internal static class EvidenceMessages
{
    /// <summary>With no resource name, which only a server's fleet has.</summary>
    public static V1.LifeId ToMessage(this LifeId life) =>
        new() { Asset = life.Asset, Life = life.Label, Number = life.Number, History = life.Imported, Component = life.Component };

    public static V1.Evidence ToMessage(this Evidence evidence, Func<LifeId, V1.LifeId> name) => new()
    {
        Matches =
        {
            evidence.Matches.Select(match => new V1.Match { LifeId = name(match.Life), Weight = match.Weight, MatchedAge = match.Age, Rul = match.Rul }),
        },
        Figures = { evidence.Figures.Select(figure => new V1.Figure { Name = figure.Name, Value = figure.Value }) },
        Curves = { evidence.Curves.Select(curve => new V1.Curve { Name = curve.Name, Ages = { curve.Ages }, Values = { curve.Values } }) },
        RiskFactors = { evidence.RiskFactors.Select(factor => new V1.RiskFactor { Description = factor.Description, HazardRatio = factor.HazardRatio }) },
    };
}
