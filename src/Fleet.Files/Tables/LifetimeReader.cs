using System.IO.Hashing;
using System.Text;
using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Spellings;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Tables;

/// <summary>
/// Reads a table with a row for each life, or for each group of like lives. A life starts at time 0, and its end always has an entry,
/// which tells it from a life with dates.
/// </summary>
internal sealed class LifetimeReader : TableReader
{
    /// <summary>Leaves room in a generated name for the hash and a number.</summary>
    private const int LongestStem = 200;

    private readonly TimeCells ages;
    private readonly EndCells ends;
    private readonly bool hasTimestamps;
    private readonly double timePerAge = 1;

    /// <exception cref="FleetException">The fleet has timestamps, and the ages are in a unit that is no time.</exception>
    public LifetimeReader(Table table, Conventions conventions, AttributeCells attributes, FleetDefinition definition)
        : base(table, conventions, conventions.Ages(), attributes)
    {
        ages = new(table, conventions, table.Roles.Time[0], Time);
        ends = new(table, conventions, Time);
        hasTimestamps = definition.TimeAxis == TimeAxis.Timestamp;
        if (hasTimestamps)
        {
            Unit = Time.Format == TimeFormat.Elapsed ? "hours" : CrossChecks.UnitOf(ages.Column) ?? definition.TimeUnit ?? "days";
            timePerAge = FleetDefinition.SecondsPerUnit.TryGetValue(Unit, out var seconds) ? seconds : throw new FleetException(
                $"The ages of {table.Name} are in {Unit}, but the fleet's times are dates. Give the ages in a unit of time, or the fleet's times as usage.");
        }
    }

    /// <summary>Of the ages, where the fleet has timestamps.</summary>
    public string? Unit { get; }

    public override TimeAxis? Axis => null;

    protected override bool KeysHaveTimes => false;

    protected override void Convert(Entry key, Row row, List<Entry> entries)
    {
        var end = End(key, row);
        if (end.Kind == EntryKind.Rejected)
        {
            entries.Add(end);
            return;
        }

        var registration = Attributes.Read(key, row, EntryKind.ImpliedRegistration);
        var name = Table.Roles.Asset is [] ? Name(end, registration.Registration!) : key.Asset;
        if (hasTimestamps && end.Time.Value > 0)
        {
            entries.Add(new(EntryKind.ImpliedEvent, key.Place, name) { Event = EventKind.Installed });
        }

        entries.Add(end with
        {
            Asset = name,
            Time = Scaled(end.Time),
            LateEntry = Scaled(end.LateEntry ?? default),
            LastSound = end.LastSound is { } sound ? Scaled(sound) : null,
            MissingWord = registration.MissingWord,
        });
        if (registration.Registration!.Attributes.Count > 0)
        {
            entries.Add(registration with { Asset = name, MissingWord = null });
        }
    }

    private ClockTime Scaled(ClockTime age) => new(age.Value * timePerAge);

    /// <summary>It depends on the file's name and on what the row says, so neither a new order nor more rows change it.</summary>
    private string Name(in Entry end, Registration registration)
    {
        var attributes = registration.Attributes.OrderBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => $"{pair.Key}\0{pair.Value}");
        var content = FormattableString.Invariant(
            $"{end.Time}\0{(int)end.Event}\0{end.LateEntry ?? default}\0{end.LastSound}\0{end.Count}\0{string.Join('\0', attributes)}{end.Details?.Cause}");
        var stem = Table.Format.Stem;
        return $"{stem[..Math.Min(stem.Length, LongestStem)]}-{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(content)):x16}";
    }

    /// <summary>A life with a lower bound and no upper one was sound when it was last seen. One with only an upper bound had failed by then.</summary>
    private Entry End(Entry key, Row row)
    {
        string? fault = null;
        var (age, sound) = (ages.Read(row, ref fault), ends.LastSound(row, ref fault));
        var word = Table.Roles.Event is { } column ? row[column.Index] : [];
        var failed = Table.Roles.Event is null ? age is not null
            : Table.Roles.Event == Table.Roles.Cause ? Words.Outcome(word) ?? !Words.IsMissing(word)
            : EndCells.Failed(Table, word);
        fault ??= (age ?? (failed == true ? null : sound)) is null ? "It has no age."
            : age?.Value < 0 || sound?.Value < 0 ? "Its age is below 0. Mend it."
            : failed is null ? $"{Wording.Quote(word)} does not say how the life ended. Write failed or censored, or 1 or 0."
            : Words.IsIntervalCensored(word) && sound is null ? "It failed within an interval that has no start. Give that in a column 'last_sound'."
            : null;
        if (fault is not null)
        {
            return Entry.Rejected(key.Place, fault);
        }

        var end = ends.Complete(
            key with { Kind = EntryKind.Event, Time = age ?? sound!.Value, Event = failed == true ? EventKind.Failed : EventKind.Removed }, row);
        end = end.Kind == EntryKind.Event && failed == true ? end with { Details = OrderCells.CauseOf(Table, row) } : end;
        var isBounded = Words.IsLeftCensored(word) || (sound is null && Table.Roles.LastSound is not null && LifeColumnNames.IsUpperBound(ages.Column.Name));
        return end.LateEntry?.Value < 0 ? Entry.Rejected(key.Place, "Its entry is below 0. Mend it.")
            : isBounded && failed == true && end.Time > (end.LateEntry ?? default) ? end with { LastSound = end.LastSound ?? end.LateEntry ?? default }
            : end;
    }
}
