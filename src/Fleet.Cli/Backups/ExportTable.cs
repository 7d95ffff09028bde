using System.Globalization;
using System.Text;
using System.Text.Json;
using Fleet.Files.Spellings;
using Fleet.Prognostics;

namespace Fleet.Cli.Backups;

/// <summary>A name has a character that would not read back from CSV as it is.</summary>
internal sealed class UnfitForCsvException()
    : Exception("A name or a note holds a line break or a control code, so the tables are JSON Lines.");

/// <summary>One table of an export, and the spelling of its cells. An empty cell is null.</summary>
internal sealed class ExportTable(Stream file, string[] names, TimeAxis axis, bool asJson)
{
    /// <summary>Inside the years 1 to 9999, which a date can spell.</summary>
    private const double FurthestDate = 6e10;

    private readonly string[] keys = [.. names.Select(name => $"{Json(name)}:")];
    private readonly StringBuilder text = new();

    public long Rows { get; private set; }

    public void Flush()
    {
        file.Write(Encoding.UTF8.GetBytes(text.ToString()));
        text.Clear();
    }

    public static string? Number(double value) => double.IsNaN(value) ? null : value.ToString("R", CultureInfo.InvariantCulture);

    public string Name(string name) =>
        asJson ? Json(SpreadsheetText.Protect(name))
        : name.Any(letter => char.IsControl(letter) && letter != '\t') ? throw new UnfitForCsvException()
        : IsPlain(name) ? name
        : $"\"{SpreadsheetText.Protect(name).Replace("\"", "\"\"")}\"";

    public string? Time(double time) => axis == TimeAxis.Usage ? Number(time) : Date(time);

    public string? Date(double time)
    {
        if (Math.Abs(time) > FurthestDate)
        {
            return Number(time);
        }

        var whole = Math.Floor(time);
        var instant = DateTime.UnixEpoch.AddSeconds(whole).AddMicroseconds(Math.Round((time - whole) * 1e6));
        var written = instant.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFF'Z'", CultureInfo.InvariantCulture);
        return asJson ? Json(written) : written;
    }

    public void WriteRow(string?[] cells)
    {
        if (Rows++ == 0 && !asJson)
        {
            text.AppendJoin(',', names.Select(Name)).Append('\n');
        }

        text.Append(
            asJson ? $"{{{string.Join(',', keys.Zip(cells, (key, cell) => key + (cell ?? "null")))}}}" : string.Join(',', cells));
        if (text.Append('\n').Length >= 1 << 16)
        {
            Flush();
        }
    }

    private static string Json(string name) => $"\"{JsonEncodedText.Encode(name)}\"";

    private static bool IsPlain(string name) =>
        name is not ['-', ..] && name.All(letter => char.IsLetterOrDigit(letter) || letter is '-' or '_' or '.' or '/');
}
