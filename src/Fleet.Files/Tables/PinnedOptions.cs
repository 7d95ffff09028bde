using Fleet.Files.Columns;
using Fleet.Files.Formats;

namespace Fleet.Files.Tables;

/// <summary>Turns guesses into options, so that a saved definition reads later files in the same way.</summary>
internal static class PinnedOptions
{
    /// <summary>The options, with each guess of a column that holds for all the tables of readings spelled out.</summary>
    public static ReadOptions Of(IEnumerable<TableReader> readers, ReadOptions options)
    {
        var roles = readers.Where(reader => reader.Table.Purpose == Purpose.Readings)
            .Select(reader => reader.Table.Roles)
            .ToList();
        var pinned = new Dictionary<string, string>();
        Pin("layout", own => own.Layout == Layout.Rows ? "" : $"{own.Layout}".ToLowerInvariant());
        Pin("asset", own => own is { Asset: [], Layout: Layout.Rows } ? "none" : Join(own.Asset));
        Pin("time", own => own.Time is [] ? "none" : Join(own.Time));
        Pin("life", own => own.Life?.Name);
        return ReadOptions.FromMap(pinned).OverriddenBy(options);

        void Pin(string name, Func<Roles, string?> guess)
        {
            if (roles.Select(guess).Distinct().ToList() is [{ Length: > 0 } agreed])
            {
                pinned[name] = agreed;
            }
        }

        static string Join(IEnumerable<Column> columns) => string.Join(',', columns.Select(column => column.Name));
    }
}
