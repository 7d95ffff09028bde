using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Spellings;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Tables;

/// <summary>Reads a table with a row for each event, failure or replacement.</summary>
internal sealed class EventReader : TableReader
{
    private readonly EndCells ends;

    public EventReader(Table table, Conventions conventions, AttributeCells attributes)
        : base(table, conventions, conventions.Time(table), attributes) => ends = new(table, conventions, Time);

    /// <summary>A flag in a table of events says whether the life that ends there failed.</summary>
    public static EventKind? KindOf(Table table, Row row) => table.Roles.Event is { } column
        ? Words.Event(row[column.Index]) ?? (!column.HoldsEvents && EndCells.Failed(table, row[column.Index]) is { } failed
            ? failed ? EventKind.Failed : EventKind.Removed
            : null)
        : table.Purpose == Purpose.Failures ? EventKind.Failed : EventKind.Installed;

    protected override void Convert(Entry key, Row row, List<Entry> entries)
    {
        var cell = Table.Roles.Event is { } column ? row[column.Index] : [];
        if (KindOf(Table, row) is not { } kind)
        {
            entries.Add(Entry.Rejected(key.Place, $"{Wording.Quote(cell)} is no event. Use installed, failed or removed."));
            return;
        }

        var happened = key with { Kind = EntryKind.Event, Event = kind, IsAssumed = Words.IsAssumed(cell) };
        entries.Add(kind == EventKind.Installed ? happened : ends.Complete(happened, row));
    }
}
