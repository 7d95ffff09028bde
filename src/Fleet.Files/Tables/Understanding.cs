using Fleet.Files.Columns;
using Fleet.Files.Formats;

namespace Fleet.Files.Tables;

/// <summary>How a table was understood, in words.</summary>
internal static class Understanding
{
    public static string Layout(Table table) => (table.Purpose, table.Roles) switch
    {
        (Purpose.Events, _) => "a row for each event",
        (Purpose.Failures, _) => "a row for each failure",
        (Purpose.Replacements, _) => "a row for each replacement",
        (_, { Layout: Formats.Layout.Columns }) => "a column for each asset",
        (_, { Tag: { } tag, Value: { } value }) =>
            $"a row for each tag in {Wording.Quote(tag.Name)} with its {Wording.Quote(value.Name)}",
        _ => "a row for each reading",
    };

    public static string Header(Table table) => table.Header switch
    {
        { IsAbsent: true } => "none",
        { Line: null } => "in the format",
        { Line: var line, RowsBeforeData: 1 } => $"line {line}",
        { Line: var line, RowsBeforeData: var rows } =>
            $"line {line}, with {Wording.Count(rows - 1, "row")} of titles or units left out",
    };

    public static string Asset(Table table, ReadOptions options) => table.Roles switch
    {
        { Layout: Formats.Layout.Columns } => "the name of each column",
        { Layout: Formats.Layout.Tags, Asset: [] } when options.TagSeparator is not null => "the start of each tag",
        { Asset: [] } => "the name of the file",
        { Asset: var columns } => Names(columns),
    };

    public static string Time(TableReader reader) =>
        reader.Table.Roles.Time is [] ? "the count of rows" : $"{Names(reader.Table.Roles.Time)}, as {reader.Time}";

    /// <summary>What the user did not say and could not take for granted, or null.</summary>
    public static string? Guesses(TableReader reader, ReadOptions options)
    {
        var table = reader.Table;
        var roles = table.Roles;
        var isReadings = table.Purpose == Purpose.Readings;
        string?[] parts =
        [
            table.Header.RowsBeforeData > 1 ? $"the header is on {Header(table)}" : null,
            roles.Layout != Formats.Layout.Rows && options.Layout is null ? $"there is {Layout(table)} (--layout)" : null,
            (options.Asset is null || !isReadings) && roles.Asset is not [{ Name: "asset" }]
                ? $"the asset is {Asset(table, options)} (--asset)"
                : null,
            ((options.Time is null || !isReadings) && roles.Time is not [{ Name: "time" }])
                || reader.Time.Axis == Prognostics.TimeAxis.Timestamp
                ? $"the time is {Time(reader)} ({(isReadings ? "--time" : "--event-time")})"
                : null,
            options.Life is null && isReadings && roles.Life is { } life
                ? $"{Wording.Quote(life.Name)} tells lives apart (--life)"
                : null,
            options.FailureFlag is null && isReadings && roles.Event is { } flag
                ? $"{Wording.Quote(flag.Name)} flags failures, and is no signal (--failure-flag)"
                : null,
            options.Decimal is null && reader.HasDecimalCommas ? "numbers have decimal commas (--decimal)" : null,
            options.Decimal is null && reader.AssumesDecimalPoints ? "points are decimal marks (--decimal)" : null,
        ];
        return parts.OfType<string>().ToList() is [_, ..] guesses ? string.Join("; ", guesses) + "." : null;
    }

    private static string Names(IEnumerable<Column> columns) =>
        string.Join(" with ", columns.Select(column => Wording.Quote(column.Name)));
}
