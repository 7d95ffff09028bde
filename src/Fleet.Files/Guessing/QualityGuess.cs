using System.Text.RegularExpressions;
using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Spellings;

namespace Fleet.Files.Guessing;

/// <summary>Finds the columns with a historian's verdicts. One of such a name with other numbers is a measure of the product, and so a signal.</summary>
internal static partial class QualityGuess
{
    private static readonly string[] Names = ["quality", "qualitycode", "opcquality", "dataintegrity", "statuscode", "qualität"];

    /// <summary>Of a column beside tags that is true where the value is good.</summary>
    public static string[] ValidityNames { get; } = ["validity", "valid", "isvalid", "good", "isgood"];

    public static bool IsNamed(string name) => Suffix().IsMatch(name);

    /// <summary>The roles with the verdict on each row, or on each signal.</summary>
    public static Roles With(TableView view, Roles roles)
    {
        roles = roles with { Quality = null, Qualities = new Dictionary<Column, Column>() };
        var free = view.Free(roles).ToList();
        return roles.Layout == Layout.Tags
            ? roles with { Quality = (view with { Columns = free }).Named([.. Names, .. ValidityNames, "status"]) }
            : roles with
            {
                Quality = free.Find(column => ColumnNames.IsOneOf(column.Name, Names)
                    && (HoldsVerdicts(column) || (column.Kind == CellKind.Text && ColumnNames.IsOneOf(column.Name, "quality")))),
                Qualities = OfSignals(free),
            };
    }

    /// <summary>For a signal such as "dp" or "dp value", its column "dp quality".</summary>
    public static Dictionary<Column, Column> OfSignals(IReadOnlyList<Column> columns)
    {
        var found = new Dictionary<Column, Column>();
        var verdicts = columns.Where(column => IsNamed(column.Name) && HoldsVerdicts(column)).ToList();
        var byName = columns.Where(_ => verdicts.Count > 0).ToLookup(column => ColumnNames.BareKey(column.Name));
        foreach (var column in verdicts)
        {
            var stem = ColumnNames.BareKey(Suffix().Replace(column.Name, ""));
            if (stem.Length > 0 && byName[stem].Concat(byName[$"{stem}value"]).Concat(byName[$"{stem}.value"]).FirstOrDefault() is { } signal)
            {
                found[signal] = column;
            }
        }

        return found;
    }

    /// <summary>A status of nothing but zeros is as likely a machine's own.</summary>
    private static bool HoldsVerdicts(Column column) =>
        column.HoldsQualityCodes ? !column.Codes.IsOpen || !column.Name.EndsWith("status", StringComparison.OrdinalIgnoreCase)
        : column.Kind == CellKind.Text && QualityCodes.IsVerdict(column.Example.Text);

    [GeneratedRegex(@"[ ._/-]*(quality|status)([ _]?code)?([._]\d+)?$", RegexOptions.IgnoreCase | RegexOptions.RightToLeft)]
    private static partial Regex Suffix();
}
