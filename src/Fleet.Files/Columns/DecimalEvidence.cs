using Fleet.Files.Formats;
using Fleet.Files.Spellings;

namespace Fleet.Files.Columns;

/// <summary>
/// What a column's numbers show of their decimal mark. 0,5 and 1,234.5 show it; 1,234 could be read with either.
/// </summary>
internal sealed class DecimalEvidence
{
    private long points;
    private long commas;
    private long doubtful;

    /// <summary>The first number that the two marks read differently.</summary>
    public (long Line, string Text)? Doubt { get; private set; }

    /// <summary>Whether a number such as 950 stands there, beside which 1.050 may well be a thousand and fifty.</summary>
    public bool HasBareHundreds { get; private set; }

    /// <summary>The mark, where this column shows it well enough to overrule the rest of its file.</summary>
    public DecimalMark? Own => points + commas > doubtful ? Of([this]) : null;

    public static DecimalMark? Of(IEnumerable<DecimalEvidence> columns) =>
        columns.Sum(column => column.points - column.commas) switch
        {
            > 0 => DecimalMark.Point,
            < 0 => DecimalMark.Comma,
            _ => null,
        };

    /// <summary>Whether the cell is a number with either mark. If with both, it gives the one with a point.</summary>
    public bool Observe(Row row, int column, out double number)
    {
        var cell = row[column];
        var withPoint = NumberText.TryParse(cell, DecimalMark.Point, out number);
        if (row.Origin(column) == CellOrigin.Number || !cell.ContainsAny(".,\uFF0E\uFF0C"))
        {
            HasBareHundreds |= withPoint && Math.Abs(number) is >= 100 and < 1000;
            return withPoint;
        }

        var withComma = NumberText.TryParse(cell, DecimalMark.Comma, out var other);
        points += withPoint && !withComma ? 1 : 0;
        commas += withComma && !withPoint ? 1 : 0;
        if (withPoint && withComma && doubtful++ == 0)
        {
            Doubt = (row.Line, cell.ToString());
        }

        number = withPoint ? number : other;
        return withPoint || withComma;
    }
}
