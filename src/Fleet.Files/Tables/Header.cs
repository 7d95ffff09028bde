using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Spellings;
using Fleet.Prognostics;

namespace Fleet.Files.Tables;

/// <summary>The names of a table's columns, and where its data starts.</summary>
/// <param name="Names">All different. A column with no name has its position for one.</param>
/// <param name="Line">Where the names stand. Null where they are in no row.</param>
/// <param name="RowsBeforeData">The rows of titles, names and units.</param>
/// <param name="IsAbsent">Whether the table names none of its columns.</param>
internal sealed record Header(IReadOnlyList<string> Names, long? Line, int RowsBeforeData, bool IsAbsent = false)
{
    private const int MostUnitRows = 2;

    /// <summary>Its row as it is written. Empty where the names are in no row.</summary>
    public IReadOnlyList<string> Cells { get; private init; } = [];

    public static List<string> CellsOf(Row row) => [.. Enumerable.Range(0, row.Filled).Select(column => row[column].ToString())];

    /// <summary>
    /// The header is the row that best names the columns, among those above the first row of plain data. Rows above it are
    /// titles, and rows of text right below it are units.
    /// </summary>
    public static Header Find(Format format, List<Row> sample, int? givenLine)
    {
        if (format.ColumnNames is { } known)
        {
            return new(Distinct(known), null, 0);
        }

        var rows = sample.Take(2 * FileLimits.LastHeaderLine).Where(row => row.Fault is null).ToList();
        var body = rows[(rows.Count / 2)..];
        var usualWidth = body.CountBy(row => row.Count).DefaultIfEmpty().MaxBy(pair => (pair.Value, pair.Key)).Key;
        body = body.FindAll(row => row.Count == usualWidth);
        var valueColumns = Enumerable.Range(0, usualWidth).Where(column => HoldsValues(body, column)).ToList();
        var header = givenLine switch
        {
            0 => null,
            { } line => rows.Find(row => row.Line == line)
                ?? throw new FleetException(
                    $"{format.Name} has no row on line {line}. Give the line of the names with --header."),
            null => rows.Take(FileLimits.LastHeaderLine).TakeWhile(row => !IsData(row, valueColumns))
                .Where(row => CouldName(row, valueColumns)).MaxBy(row => Merit(row, usualWidth)),
        };
        if (header is null)
        {
            var width = sample.Where(row => row.Count == usualWidth).Select(row => row.Filled).DefaultIfEmpty().Max();
            return new(Distinct([.. Enumerable.Repeat("", width)]), null, 0, IsAbsent: true);
        }

        var position = sample.IndexOf(header);
        var units = sample.Skip(position + 1).Take(MostUnitRows).TakeWhile(row => IsUnits(row, valueColumns)).Count();
        return new(Distinct(NamesIn(header, format, body)), header.Line, position + 1 + units) { Cells = CellsOf(header) };
    }

    private static bool IsValue(Row row, int column) => Column.KindOf(row[column]) is not (CellKind.Empty or CellKind.Text);

    private static bool IsText(Row row, int column) => Column.KindOf(row[column]) == CellKind.Text;

    private static bool HoldsValues(List<Row> body, int column) =>
        body.Count(row => IsValue(row, column)) is > 0 and var values && values >= body.Count(row => IsText(row, column));

    private static bool IsData(Row row, List<int> valueColumns) =>
        valueColumns.Count > 0
        && !valueColumns.Exists(column => IsText(row, column))
        && valueColumns.Count(column => IsValue(row, column)) >= Math.Min(valueColumns.Count, 2);

    /// <summary>Whole numbers may be names, such as those of assets, but not in a row that is data with one bad cell.</summary>
    private static bool CouldName(Row row, List<int> valueColumns) =>
        valueColumns.Count == 0
        || (2 * valueColumns.Count(column => !row[column].IsEmpty) > valueColumns.Count
            && valueColumns.Exists(column => IsText(row, column))
            && (!valueColumns.Exists(column => IsValue(row, column)) || (IsText(row, 0) && IsText(row, valueColumns[0]))));

    /// <summary>A header has a different name for each column and for no more, and often a name that is known.</summary>
    private static int Merit(Row row, int width)
    {
        var names = CellsOf(row).Except(["", "#", "%"]).ToList();
        var isKnown = names.Exists(name => ColumnNames.TimeRank(name) is not null || name == "asset");
        return Math.Min(names.Count, width) - (names.Count > width ? 1 : 0) + (isKnown ? 1 : 0);
    }

    private static bool IsUnits(Row row, List<int> valueColumns) =>
        row.Fault is null
            && valueColumns.Exists(column => !row[column].IsEmpty)
            && !valueColumns.Exists(column => IsValue(row, column));

    private static List<string> NamesIn(Row header, Format format, List<Row> body)
    {
        List<string> names =
            [.. Enumerable.Range(0, header.Filled).Select(column => $"{SpreadsheetText.Restore(header[column])}")];

        // Scientific tools write the header as a comment.
        if (format is DelimitedText text && names[0] is ['#' or '%', ..] && (text.Delimiter == ' ' || names[0] is [_, ' ', ..]))
        {
            names[0] = names[0][1..].Trim();
            names.RemoveRange(0, names[0].Length == 0 && text.Delimiter == ' ' ? 1 : 0);
        }

        // R writes the names of rows in a first column, which the header leaves out.
        if (body.Count > 0
            && body.TrueForAll(row => row.Filled == header.Count + 1 && row.Origin(0) == CellOrigin.Quoted && IsValue(row, 0)))
        {
            names.Insert(0, "");
        }

        return names;
    }

    private static List<string> Distinct(IReadOnlyList<string> written)
    {
        var names = written.Select((name, index) => name.Trim() is [_, ..] text ? text.ReplaceLineEndings(" ") : $"{index + 1}")
            .ToList();
        while (names.Distinct().Count() < names.Count)
        {
            var counts = names.CountBy(name => name).ToDictionary();
            names = [.. names.Select((name, index) => counts[name] > 1 ? $"{name}_{index + 1}" : name)];
        }

        return names;
    }
}
