namespace Fleet.Files.Columns;

/// <summary>Names of columns that an export writes, and whose meaning is never guessed.</summary>
internal static class ExportedNames
{
    /// <summary>Before the name of a register's column, it marks an attribute whose name and values are taken exactly as they are written.</summary>
    public const string AttributePrefix = "attribute:";

    /// <summary>As the last columns of a table of readings, they hold the entry, the last sound time and the count of its ends.</summary>
    public static IReadOnlyList<string> EndDetails { get; } = ["fleet_entry", "fleet_last_sound", "fleet_count"];

    /// <summary>Null where the column is not marked as an attribute.</summary>
    public static string? AttributeOf(Column column) =>
        column.Name.Length > AttributePrefix.Length && column.Name.StartsWith(AttributePrefix, StringComparison.Ordinal)
            ? column.Name[AttributePrefix.Length..]
            : null;

    public static Roles WithEndDetails(Roles roles, IReadOnlyList<Column> columns) =>
        columns.TakeLast(EndDetails.Count).Select(column => column.Name).SequenceEqual(EndDetails)
            ? roles with { Entry = columns[^3], LastSound = columns[^2], Count = columns[^1] }
            : roles;
}
