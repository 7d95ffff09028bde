using Fleet.Cli.Frame;
using Fleet.Cli.Output;
using Fleet.V1;

namespace Fleet.Cli.Prognoses;

/// <summary>The evidence behind one prognosis, for people.</summary>
internal static class EvidenceText
{
    private const int MatchesShown = 5;

    public static void WriteCauses(TextWriter output, Prognosis prognosis, params string[] columns)
    {
        if (prognosis.Causes.Count > 0)
        {
            output.WriteLine();
            ResultTable.Write(output, OutputFormat.Table, columns, prognosis.Causes.Select(cause => new object?[] { cause.Name, cause.Probability }));
        }
    }

    /// <summary>Starts with an empty line, and then these opening words.</summary>
    public static void Write(TextWriter output, string opening, Prognosis prognosis, Prognostics.FleetDefinition definition)
    {
        var load = prognosis.Assumes.Length > 0 ? $"From then on it assumes {prognosis.Assumes}."
            : definition.Conditions.Count > 0 && prognosis.HasRul ? "It assumes that the conditions do not change its rate of wear."
            : "";
        output.WriteLine();
        output.WriteLine(VisibleText.Of(string.Join(' ', new[] { opening, load, prognosis.Reason }.Where(part => part.Length > 0))));
        if (prognosis.Evidence.RiskFactors.Count > 0)
        {
            output.WriteLine();
            prognosis.Evidence.RiskFactors.ToList().ForEach(factor => output.WriteLine(VisibleText.Of(factor.Description)));
        }

        WriteCauses(output, prognosis, "cause", "chance that the next failure is from it");
        if (prognosis.Evidence.Matches.Count > 0)
        {
            output.WriteLine();
            ResultTable.Write(output, OutputFormat.Table, ["similar life", "weight", "at age", "went on for"], prognosis.Evidence.Matches
                .Take(MatchesShown)
                .Select(match => new object?[] { Describe(match.LifeId), match.Weight, match.MatchedAge, match.Rul }));
        }

        if (prognosis.Evidence.Figures.Count > 0)
        {
            output.WriteLine();
            ResultTable.Write(
                output, OutputFormat.Table, ["figure", "value"], prognosis.Evidence.Figures.Select(figure => new object?[] { figure.Name, figure.Value }));
        }
    }

    private static string Describe(LifeId life) => new Prognostics.LifeId(life.Asset, life.Life, life.Number, life.History).ToString();
}
