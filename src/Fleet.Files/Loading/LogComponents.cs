using Fleet.Files.Columns;
using Fleet.Files.Spellings;
using Fleet.Files.Tables;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Loading;

/// <summary>Settles the columns of components across the logs, which must agree on them.</summary>
internal static class LogComponents
{
    private const int TriedRows = 1000;

    /// <exception cref="FleetException">The columns that the user named have too many components.</exception>
    public static void Settle(IReadOnlyList<Table> logs, Action<string> note)
    {
        var having = logs.Where(table => table.Roles.Component is not null).ToList();
        var names = having.SelectMany(table => table.Log!.Components).ToHashSet();
        if (names.Count > EventDetails.MostComponents)
        {
            var excess = $"{Wording.Quote(having[0].Roles.Component!.Name)} in {having[0].Name} names more than {EventDetails.MostComponents} components";
            if (having.Exists(table => table.IsNamedBy(table.Options.Component, table.Roles.Component)))
            {
                throw new FleetException(
                    $"{excess}, such as {Wording.List(names, 3)}. "
                    + "Name a column with fewer and larger ones, leave rows out with --skip, or give --component none.");
            }

            note($"{excess}, so it is not used, and each event is of the whole asset (--component).");
            having.ForEach(table => table.Roles = table.Roles with { Component = null });
            return;
        }

        foreach (var table in names.Count > 0 ? logs.Except(having) : [])
        {
            if (table.Offered.Append(table.Roles.Cause).FirstOrDefault(column => column is { Kind: CellKind.Text } && Holds(table, column, names)) is { } found)
            {
                table.Roles = table.Roles with { Component = found, Cause = found == table.Roles.Cause ? null : table.Roles.Cause };
            }
        }
    }

    /// <summary>Whether nearly all its cells are among the names.</summary>
    private static bool Holds(Table table, Column column, HashSet<string> names)
    {
        var cells = table.DataRows().Take(TriedRows).Select(row => Folded.Name(row[column.Index])).Where(cell => !Words.IsBlank(cell)).ToList();
        return !table.IsNamedBy(table.Options.Cause, column) && cells.Count > 0 && cells.Count(names.Contains) >= 0.8 * cells.Count;
    }
}
