using System.Globalization;
using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Spellings;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Tables;

/// <summary>Reads a row of an export's table of events. Unlike in a log, no word is guessed at and no name is respelled.</summary>
internal static class ExportedEvents
{
    private static readonly TimeSpelling Dates = new(TimeFormat.Date, DateOrder.Unknown, TimeZoneInfo.Utc);

    /// <summary>An event, a meter reading, or the rejection of the row. In a row with a date, the event's other times are dates too.</summary>
    public static Entry Read(Entry key, Row row, Roles roles, TimeSpelling spelling)
    {
        var cells = roles.Exported.Select(column => row.Text(column.Index).ToString()).ToArray();
        var word = row[roles.Event!.Index].ToString();
        string? fault = null;
        ClockTime? TimeIn(int position, TimeSpelling spelled)
        {
            var time = 0.0;
            if (cells[position].Length > 0 && spelled.Read(SpreadsheetText.Unpad(cells[position]), DecimalMark.Point, out time) is { } cause)
            {
                fault ??= $"{Wording.Quote(cells[position])} in {Wording.Quote(roles.Exported[position].Name)} {cause}";
            }

            return cells[position].Length > 0 ? new(time) : null;
        }

        var date = TimeIn(0, Dates);
        if (word == ExportedNames.MeterWord)
        {
            return fault is null && date is { } day
                ? new(EntryKind.Meter, key.Place, key.Asset, "", day) { Values = [key.Time.Value] }
                : Entry.Rejected(key.Place, fault ?? "A meter reading needs a date.");
        }

        var kind = Pairs.Kinds.TryGetValue(word, out var named) && named != EventKind.Ignored ? named : Words.Event(word);
        var (own, count) = (date is null ? spelling : Dates, 1);
        fault ??= kind is null ? $"{Wording.Quote(word)} is no event. Use installed, failed, removed, restored, inspected, repaired or recalibrated."
            : cells[9].Length > 0 && !(int.TryParse(cells[9], CultureInfo.InvariantCulture, out count) && count > 0)
                ? $"Its count {Wording.Quote(cells[9])} is no whole number above 0."
            : null;
        var happened = new Entry(EntryKind.Event, key.Place, key.Asset, date is null ? key.Label : AssetHistory.Calendar, date ?? key.Time)
        {
            Event = kind ?? default,
            IsAssumed = Words.IsAssumed(word),
            Details = new() { Id = cells[1], Component = cells[2], Cause = cells[3], Note = cells[4], Recorder = cells[5], Until = TimeIn(6, own) },
            LateEntry = TimeIn(7, own),
            LastSound = TimeIn(8, own),
            Count = count > 1 ? count : null,
        };
        return fault is null ? happened : Entry.Rejected(key.Place, fault);
    }
}
