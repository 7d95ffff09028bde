using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Guessing;
using Fleet.Files.Spellings;
using Fleet.Prognostics;

namespace Fleet.Files.Tables;

/// <summary>Turns the rows of a table into entries, now that its spelling and the definition's columns in it are settled.</summary>
internal abstract class TableReader
{
    private readonly DecimalMark timeMark;
    private readonly int leastCells;

    /// <exception cref="FleetException">A spelling is ambiguous.</exception>
    protected TableReader(Table table, Conventions conventions, TimeSpelling time, AttributeCells attributes)
    {
        (Table, Time, Attributes) = (table, time, attributes);
        timeMark = table.Roles.Time is [{ Kind: CellKind.Number } column] ? conventions.Mark(table, column) : DecimalMark.Unknown;

        // A row may leave out remarks at its end. Between blanks, though, any missing cell shifts the rest.
        var needed = table.Columns.Where(column => column.Kind == CellKind.Number)
            .Concat(table.Roles.Asset)
            .Concat(table.Roles.Time);
        leastCells = table.Format switch
        {
            DelimitedText { Delimiter: ' ' } => table.Columns.Count,
            DelimitedText => needed.Select(column => column.Index + 1).DefaultIfEmpty().Max(),
            _ => 0,
        };
    }

    public Table Table { get; }

    public TimeSpelling Time { get; }

    public AttributeCells Attributes { get; }

    /// <summary>Null where the table fits a fleet of either kind.</summary>
    public virtual TimeAxis? Axis => Time.Axis;

    /// <summary>Whether a number such as 1.234 is taken to have a decimal point by custom alone, in a file without commas.</summary>
    public virtual bool AssumesDecimalPoints => false;

    public virtual bool HasDecimalCommas => timeMark == DecimalMark.Comma || Attributes.HasDecimalCommas;

    /// <summary>Whether each row is of one time, as a reading or an event is. Otherwise the reader takes its times and attributes itself.</summary>
    protected virtual bool KeysHaveTimes => true;

    /// <summary>At least one entry for each row; with a column for each asset, one for each cell that is not empty.</summary>
    public virtual IEnumerable<Entry> Entries()
    {
        var keys = new RowKeys(Table, KeysHaveTimes ? Time : null, timeMark, leastCells);
        var entries = new List<Entry>();
        var totals = new TrailingTotals();
        var registered = new Dictionary<string, string>();
        foreach (var row in Table.DataRows())
        {
            entries.Clear();
            var key = keys.Read(row);
            if (Ignores(row) && keys.Ignored(row, key) is { } ignored)
            {
                Ignore(ignored, key, row, entries);
            }
            else if (key.Kind == EntryKind.Rejected)
            {
                entries.Add(key);
            }
            else
            {
                Convert(key, row, entries);
            }

            if (entries[0].Kind == EntryKind.Rejected)
            {
                LaterHeader.DemandSameColumns(Table, row);
            }
            else if (KeysHaveTimes && !Attributes.IsEmpty && entries[^1].Kind != EntryKind.Ignored
                && Sample.Key(row, Attributes.Columns) is var cells && cells != registered.GetValueOrDefault(key.Asset))
            {
                registered[key.Asset] = cells;
                entries.Add(Attributes.Read(key, row, EntryKind.ImpliedRegistration));
            }

            totals.Exchange(row[0], entries);
            foreach (var entry in entries)
            {
                yield return entry;
            }
        }

        foreach (var entry in totals.Rejected)
        {
            yield return entry;
        }
    }

    protected virtual bool Ignores(Row row) => Table.Skipped.Has(row);

    /// <summary>Adds the entries of a row that is left out. Its key may be a rejection.</summary>
    protected virtual void Ignore(Entry ignored, Entry key, Row row, List<Entry> entries) => entries.Add(ignored);

    /// <summary>Adds the entries of a row whose key could be read, or its rejection.</summary>
    protected abstract void Convert(Entry key, Row row, List<Entry> entries);
}
