using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Fleet.Cli.Frame;
using Fleet.Files.Spellings;

namespace Fleet.Cli.Output;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
}

/// <summary>
/// Writes rows as a table, CSV or JSON. A cell is a string, a double, an int, a long, a bool, a DateTimeOffset, an
/// <see cref="Exact"/>, a <see cref="JsonCell"/> or null. CSV and JSON are streamed, and their numbers read back exactly.
/// </summary>
internal static class ResultTable
{
    // Semicolons and tabs too, as a spreadsheet in another locale would start a new cell there.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    public static void Write(TextWriter output, OutputFormat format, IReadOnlyList<string> columns, IEnumerable<object?[]> rows)
    {
        switch (format)
        {
            case OutputFormat.Csv:
                WriteCsv(output, rows.Prepend([.. columns]));
                break;
            case OutputFormat.Json:
                WriteJson(output, columns, rows);
                break;
            default:
                WriteAligned(output, columns, [.. rows]);
                break;
        }
    }

    /// <summary>Four significant digits, and every digit before the point.</summary>
    public static string Readable(double number) => Math.Abs(number) switch
    {
        >= 1000 and < 1e15 => number.ToString("F0", CultureInfo.InvariantCulture),
        _ => double.Parse(number.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString(CultureInfo.InvariantCulture),
    };

    private static string Text(object? cell) => cell switch
    {
        null => "",
        double number when !double.IsFinite(number) => "",
        JsonCell json => json.Text,
        Exact exact => Text(exact.Value),
        bool flag => flag ? "true" : "false",
        DateTimeOffset instant => instant.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    private static void WriteCsv(TextWriter output, IEnumerable<object?[]> rows)
    {
        foreach (var row in rows)
        {
            output.WriteLine(
                string.Join(',', row.Select(cell => cell is string or JsonCell ? Quote(SpreadsheetText.Protect(Text(cell))) : Text(cell))));
        }

        static string Quote(string text) =>
            text.AsSpan().ContainsAny(NeedQuotes) || text.AsSpan().Trim().Length < text.Length
                ? $"\"{text.Replace("\"", "\"\"")}\""
                : text;
    }

    private static void WriteJson(TextWriter output, IReadOnlyList<string> columns, IEnumerable<object?[]> rows)
    {
        var names = columns.Select(Literal).ToList();
        var separator = "";
        output.Write('[');
        foreach (var row in rows)
        {
            output.Write($"{separator}\n  {{{string.Join(", ", names.Zip(row, (name, cell) => $"{name}: {Literal(cell)}"))}}}");
            separator = ",";
        }

        output.WriteLine(separator.Length > 0 ? "\n]" : "]");

        static string Literal(object? cell) =>
            cell is string or DateTimeOffset ? $"\"{JsonEncodedText.Encode(Encoding.UTF8.GetBytes(Text(cell)))}\""
            : Text(cell) is { Length: > 0 } text ? text
            : "null";
    }

    private static void WriteAligned(TextWriter output, IReadOnlyList<string> columns, List<object?[]> rows)
    {
        var lines = rows.Prepend([.. columns]).Select(row => Array.ConvertAll(row, Shown)).ToList();
        var widths = columns.Select((_, column) => lines.Max(line => line[column].Length)).ToList();
        var numeric = columns.Select((_, column) => rows.Exists(row => row[column] is double or int or long or Exact)).ToList();
        foreach (var line in lines)
        {
            var cells =
                line.Select((cell, column) => numeric[column] ? cell.PadLeft(widths[column]) : cell.PadRight(widths[column]));
            output.WriteLine(string.Join("  ", cells).TrimEnd());
        }

        static string Shown(object? cell) => cell switch
        {
            double number when double.IsFinite(number) => Readable(number),
            DateTimeOffset instant =>
                instant.ToString(instant.Offset == TimeSpan.Zero ? "yyyy-MM-dd HH:mm:ss'Z'" : "yyyy-MM-dd HH:mm:sszzz", CultureInfo.InvariantCulture),
            _ => VisibleText.Of(Text(cell)),
        };
    }
}

/// <summary>A number that a table shows with all of its digits, such as the time of a reading.</summary>
internal readonly record struct Exact(double Value);

/// <summary>A value that is JSON already. CSV has it as text.</summary>
internal readonly record struct JsonCell(string Text);
