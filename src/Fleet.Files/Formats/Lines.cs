using System.Runtime.CompilerServices;
using nietras.SeparatedValues;

namespace Fleet.Files.Formats;

/// <summary>
/// The lines of a text, numbered, limited in length, and cut at each delimiter. Sep's own quoting is off, as one stray
/// quote would make it swallow the rows that follow.
/// </summary>
internal sealed class Lines : IDisposable
{
    private readonly string file;
    private readonly SepReader reader;

    public Lines(TextReader text, char delimiter, string file)
    {
        this.file = file;
        var options = new SepReaderOptions(new Sep(delimiter is ' ' ? '\t' : delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = true,
        };
        try
        {
            reader = options.From(text);
        }
        catch (NotSupportedException)
        {
            throw FileLimits.LongLine(new(file, 1));
        }
    }

    public long Number { get; private set; }

    public ReadOnlySpan<char> Text => Number == 1 ? reader.Current.Span.TrimStart('\uFEFF') : reader.Current.Span;

    public bool MoveNext()
    {
        Number++;
        try
        {
            return reader.MoveNext() && (Text.Length <= FileLimits.LineLength ? true : throw FileLimits.LongLine(new(file, Number)));
        }
        catch (NotSupportedException)
        {
            throw FileLimits.LongLine(new(file, Number));
        }
    }

    /// <summary>Adds the cells of the present line, which must have no quotes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SplitInto(Row row)
    {
        var line = reader.Current;
        for (var column = 0; column < line.ColCount; column++)
        {
            row.Add(line[column].Span);
        }
    }

    public void Dispose() => reader.Dispose();
}
