using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Fleet.Prognostics;

namespace Fleet.Files.Formats;

/// <summary>One sheet of an Excel workbook. Its lines are the sheet's rows, and a formula gives its saved value.</summary>
internal sealed class Workbook(Source source, int index, string sheet, bool isOneOfSeveral) : Format(source)
{
    private const string Kind = "an Excel workbook";

    public override string Name => isOneOfSeveral ? $"{Source.Name}#{sheet}" : Source.Name;

    public override string Stem => isOneOfSeveral ? sheet : Source.Stem;

    public override string Description => $"Excel sheet {Wording.Quote(sheet)}";

    /// <summary>
    /// The sheet of that name or position, every visible sheet with rows for <c>*</c>, or else the largest of those.
    /// </summary>
    public static IReadOnlyList<Format> Sheets(Source source, string? wanted)
    {
        var sheets = Guarded(source, Kind, () => List(source));
        var filled = sheets.FindAll(sheet => sheet.Cells > 0);
        if (wanted == "*")
        {
            return [.. filled.Select(sheet => new Workbook(source, sheet.Index, sheet.Name, isOneOfSeveral: true))];
        }

        if (wanted is null)
        {
            var bySize = filled.OrderByDescending(sheet => sheet.Cells).ToList();
            var others = Wording.List(bySize.Skip(1).Select(sheet => sheet.Name));
            var caveat = $"only the largest sheet is read, not {others}. Name one with --sheet, or all with --sheet '*'.";
            return bySize is [var largest, ..]
                ? [new Workbook(source, largest.Index, largest.Name, false) { Caveat = bySize.Count > 1 ? caveat : null }]
                : [];
        }

        var found = sheets.Where(sheet => sheet.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            .Concat(sheets.Where(sheet => $"{sheet.Index + 1}" == wanted)).ToList();
        return found is [var (position, name, _), ..]
            ? [new Workbook(source, position, name, source.Sheet is not null)]
            : throw new FleetException(
                $"{source.Name} has no sheet {Wording.Quote(wanted)}. Use one of: "
                + $"{Wording.List(sheets.Select(sheet => sheet.Name))}.");
    }

    public override IEnumerable<Row> Rows()
    {
        using var file = Source.OpenFile();
        using var reader = Guarded(Source, Kind, () => Open(file));
        for (var skipped = 0; skipped < index; skipped++)
        {
            Guarded(Source, Kind, reader.NextResult);
        }

        var row = new Row();
        for (var line = 1; Guarded(Source, Kind, () => reader.Read() && Fill(row, line, reader)); line++)
        {
            Source.Reached(Source.Length * line / Math.Max(line, reader.RowCount));
            if (!row.IsBlank)
            {
                yield return row;
            }
        }
    }

    private static IExcelDataReader Open(FileStream file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        return ExcelReaderFactory.CreateReader(file);
    }

    private static List<(int Index, string Name, long Cells)> List(Source source)
    {
        using var file = source.OpenFile();
        if (file.ReadByte() == 'P')
        {
            CheckArchive(source, file);
        }

        file.Position = 0;
        using var reader = Open(file);
        var sheets = new List<(int, string, long)>();
        do
        {
            sheets.Add(
                (sheets.Count, reader.Name, reader.VisibleState == "visible" ? (long)reader.RowCount * reader.FieldCount : 0));
        }
        while (reader.NextResult());
        return sheets;
    }

    /// <summary>The sizes in the directory can be trusted, as unpacking stops at them.</summary>
    private static void CheckArchive(Source source, FileStream file)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw new FleetException(
                $"{source.Name} is a zip archive, and no Excel workbook. Unpack it, or save it as xlsx or CSV.");
        }

        FileLimits.CheckUnpacking(source.Name, source.Length, archive.Entries.Sum(entry => entry.Length));
        if (UnpackedSize.Of(archive).Held > FileLimits.HeldBytes)
        {
            throw new FleetException(
                $"{source.Name} holds more than 1 GB beside its sheets, which is the limit. Save it as CSV.");
        }
    }

    private static bool Fill(Row row, int line, IExcelDataReader reader)
    {
        row.Start(line);
        for (var column = 0; column < reader.FieldCount; column++)
        {
            row.AddValue(reader.GetValue(column) switch
            {
                // A time of day alone is a date before the calendar's start.
                DateTime { Year: < 1900 } time => TimeOnly.FromDateTime(time),

                // An id that the sheet shows as 007.
                double id when double.IsInteger(id) && reader.GetNumberFormatString(column) is ['0', '0', ..] format
                    && !format.AsSpan().ContainsAnyExcept('0') => id.ToString(format, CultureInfo.InvariantCulture),
                var value => value,
            });
        }

        return true;
    }
}
