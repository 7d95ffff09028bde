using System.Globalization;
using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Spellings;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Tables;

/// <summary>Reads the attributes in a table's rows, so that a value is the same text however its file spells numbers.</summary>
internal sealed class AttributeCells(Table table, Conventions conventions, IReadOnlyList<(Column Column, string Name)> chosen)
{
    private readonly string[] missingWords = table.Options.Missing;

    private readonly (Column Column, string Name, DecimalMark Mark)[] sources =
        [.. chosen.Select(own => (own.Column, own.Name, own.Column.Kind == CellKind.Number ? conventions.Mark(table, own.Column) : DecimalMark.Unknown))];

    public IEnumerable<string> Names => sources.Select(source => source.Name);

    public IEnumerable<Column> Columns => sources.Select(source => source.Column);

    public bool IsEmpty => sources.Length == 0;

    public bool HasDecimalCommas => sources.Any(source => source.Mark == DecimalMark.Comma);

    /// <summary>The registration of a row's asset. Text that is too long for an attribute is a missing value, and costs no row.</summary>
    /// <param name="key">The row's place and asset.</param>
    /// <param name="row">Its cells.</param>
    /// <param name="kind">A row that counts as a registration takes an attribute away with an empty cell. Any other says nothing with one.</param>
    public Entry Read(in Entry key, Row row, EntryKind kind)
    {
        var values = new Dictionary<string, string>(sources.Length);
        string? tooLong = null;
        foreach (var (column, name, mark) in sources)
        {
            var value = Value(row, column, mark);
            if (value.Length > Registration.LongestText)
            {
                (tooLong, value) = (value, "");
            }

            if (value.Length > 0 || kind == EntryKind.Registration)
            {
                values[name] = value;
            }
        }

        return new(kind, key.Place, key.Asset) { Registration = new(values), MissingWord = tooLong };
    }

    private string Value(Row row, Column column, DecimalMark mark)
    {
        var cell = row.Text(column.Index);
        var text = cell.ToString();
        if (ExportedNames.AttributeOf(column) is not null)
        {
            return text;
        }

        var holdsNumbers = column.Kind == CellKind.Number;
        if ((holdsNumbers ? Words.IsMissing(cell) : Words.IsBlank(cell)) || missingWords.Contains(text, StringComparer.OrdinalIgnoreCase))
        {
            return "";
        }

        // Digits alone may be a code, whose leading zeros count.
        return holdsNumbers
            && cell.ContainsAnyExceptInRange('0', '9')
            && NumberText.TryParse(cell, row.Origin(column.Index) == CellOrigin.Number ? DecimalMark.Point : mark, out var number)
                ? (number + 0.0).ToString(CultureInfo.InvariantCulture)
                : string.Join(' ', text.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries));
    }
}
