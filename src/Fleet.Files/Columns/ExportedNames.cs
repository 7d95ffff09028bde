namespace Fleet.Files.Columns;

/// <summary>Names of columns that an export writes, and whose meaning is never guessed.</summary>
internal static class ExportedNames
{
    /// <summary>Before the name of a register's column, it marks an attribute whose name and values are taken exactly as they are written.</summary>
    public const string AttributePrefix = "attribute:";

    /// <summary>In place of an event's kind, it marks a meter reading.</summary>
    public const string MeterWord = "meter";

    /// <summary>As the last columns of a table of readings, they hold the entry, the last sound time and the count of its ends.</summary>
    public static IReadOnlyList<string> EndDetails { get; } = ["fleet_entry", "fleet_last_sound", "fleet_count"];

    /// <summary>Just before those, they mark a table whose rows are events and meter readings, exactly as a server had them.</summary>
    public static IReadOnlyList<string> EventDetails { get; } =
        ["fleet_date", "fleet_event_id", "fleet_component", "fleet_cause", "fleet_note", "fleet_recorded_by", "fleet_end"];

    /// <summary>Null where the column is not marked as an attribute.</summary>
    public static string? AttributeOf(Column column) =>
        column.Name.Length > AttributePrefix.Length && column.Name.StartsWith(AttributePrefix, StringComparison.Ordinal)
            ? column.Name[AttributePrefix.Length..]
            : null;

    public static Roles WithEndDetails(Roles roles, IReadOnlyList<Column> columns)
    {
        if (!columns.TakeLast(EndDetails.Count).Select(column => column.Name).SequenceEqual(EndDetails))
        {
            return roles;
        }

        var details = columns.SkipLast(EndDetails.Count).TakeLast(EventDetails.Count).ToList();
        return details.Select(column => column.Name).SequenceEqual(EventDetails)
            ? roles with { Exported = [.. details, .. columns.TakeLast(EndDetails.Count)] }
            : roles with { Entry = columns[^3], LastSound = columns[^2], Count = columns[^1] };
    }
}
