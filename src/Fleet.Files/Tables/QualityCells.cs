using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Guessing;
using Fleet.Files.Spellings;

namespace Fleet.Files.Tables;

/// <summary>Reads a column of a historian's verdicts.</summary>
internal sealed class QualityCells
{
    private readonly int index;
    private readonly CellCache<string?> verdicts;

    public QualityCells(Column column, Conventions conventions)
    {
        index = column.Index;
        var isValidity = ColumnNames.IsOneOf(column.Name, QualityGuess.ValidityNames);
        var isStatus = ColumnNames.IsOneOf(column.Name, "status");
        var (hasCodes, isZeroBad) = (column.HoldsQualityCodes, conventions.IsZeroBad(column));
        verdicts = new(cell => IsBad(cell) ? $"{(isValidity ? "validity" : "quality")} {cell}" : null);

        // A status such as "Error" may be the machine's, whose values then matter most.
        bool IsBad(string cell) => (isValidity && Words.Flag(cell) == false)
            || (NumberText.TryParse(cell, DecimalMark.Point, out var code) ? hasCodes && QualityCodes.IsBad(code, isZeroBad)
                : QualityCodes.IsBad(cell) && (!isStatus || cell.Contains('_') || cell.StartsWith("bad", StringComparison.OrdinalIgnoreCase)));
    }

    /// <summary>The verdict on a row, where that is bad.</summary>
    public string? Bad(Row row) => verdicts[row[index]];
}
