using Fleet.Files.Spellings;

namespace Fleet.Files.Formats;

/// <summary>CSV and its kin: commas, semicolons, tabs, bars or blanks.</summary>
internal sealed class DelimitedText : Format
{
    private const int MostLinesInCell = 100;

    private readonly TextEncoding encoding;

    public DelimitedText(Source source, TextEncoding encoding, string start, ReadOptions options)
        : base(source)
    {
        this.encoding = encoding;
        Delimiter = options.Delimiter ?? Delimiters.Guess(start);
        Caveat = encoding.Caveat;
    }

    public char Delimiter { get; }

    public override string Description =>
        $"{(Source.IsGzip ? "gzipped " : "")}{encoding.Encoding.WebName} text with {Delimiters.Name(Delimiter)}s";

    public override IEnumerable<Row> Rows()
    {
        using var text = encoding.Open(Source.Open());
        using var lines = new Lines(text, Delimiter, Name);
        var row = new Row();

        // Lines that were read in search of a closing quote, and are still to be given.
        var ahead = new List<(long Number, string Text)>();
        var width = 0;
        while (ahead.Count > 0 || lines.MoveNext())
        {
            if (ahead.Count == 0 && Delimiter != ' ' && !lines.Text.Contains('"'))
            {
                row.Start(lines.Number);
                lines.SplitInto(row);
            }
            else if (ahead.Count > 0 || !TrySplit(lines.Number, lines.Text, row))
            {
                SplitAcrossLines(lines, ahead, width, row);
            }

            if (row.Count > FileLimits.Columns)
            {
                throw FileLimits.ManyColumns(Name);
            }

            if (!row.IsBlank)
            {
                width = row.Fault is null ? row.Count : width;
                yield return row;
            }
        }
    }

    private bool TrySplit(long number, ReadOnlySpan<char> line, Row row)
    {
        row.Start(number);
        return LineSplitter.Split(line, Delimiter, row) == LineSplitter.Outcome.Complete;
    }

    /// <summary>A quoted cell may hold line breaks, but two lines that are whole rows by themselves are never joined.</summary>
    private void SplitAcrossLines(Lines lines, List<(long Number, string Text)> ahead, int width, Row row)
    {
        if (ahead.Count == 0)
        {
            ahead.Add((lines.Number, lines.Text.ToString()));
        }

        var (number, joined) = ahead[0];
        var wholeRows = 0;
        for (var taken = 1; ; taken++)
        {
            wholeRows += width > 1 && ahead[taken - 1].Text.AsSpan().Count(Delimiter) >= width - 1 ? 1 : 0;
            row.Start(number);
            var outcome = wholeRows > 1 ? LineSplitter.Outcome.Malformed : LineSplitter.Split(joined, Delimiter, row);
            if (outcome == LineSplitter.Outcome.Complete)
            {
                ahead.RemoveRange(0, taken);
                return;
            }

            var mayGoOn = outcome == LineSplitter.Outcome.Open && taken < MostLinesInCell && joined.Length < FileLimits.LineLength;
            if (mayGoOn && taken == ahead.Count && lines.MoveNext())
            {
                ahead.Add((lines.Number, lines.Text.ToString()));
            }

            if (!mayGoOn || taken == ahead.Count)
            {
                ahead.RemoveAt(0);
                row.Start(number);
                row.Fault = "Its quotes do not pair up. Close the quote, and double any quote inside a cell.";
                return;
            }

            joined += "\n" + ahead[taken].Text;
        }
    }
}
