using Fleet.Files.Spellings;
using Fleet.V1;

namespace Fleet.Cli.Backups;

/// <summary>The rows that an asset has in the tables of an export.</summary>
internal static class ExportRows
{
    /// <summary>Its readings and events. An event is a row with no values.</summary>
    public static void Write(this ExportTable table, AssetPiece piece, ExportColumns columns)
    {
        var asset = table.Name(piece.Asset);
        var sources = Array.ConvertAll(columns.Values, piece.Columns.IndexOf);
        var noDetails = Details(new());
        foreach (var series in piece.Series)
        {
            var life = table.Name(series.Life);
            foreach (var (row, time) in series.Times.Index())
            {
                var values = sources.Select(source => source < 0 ? null : ExportTable.Number(series.Values[(row * piece.Columns.Count) + source]));
                table.WriteRow([table.Time(time), asset, life, null, .. values, .. noDetails]);
            }
        }

        foreach (var saved in piece.Events)
        {
            var word = table.Name($"{saved.Kind}".ToLowerInvariant() + (saved.Assumed ? Words.Assumed : ""));
            table.WriteRow([table.Time(saved.Time), asset, table.Name(saved.Life), word, .. new string?[sources.Length], .. Details(saved)]);
        }

        string?[] Details(Event saved) => !columns.HasDetails ? [] :
        [
            saved.HasEntry ? table.Time(saved.Entry) : null,
            saved.HasLastSound ? table.Time(saved.LastSound) : null,
            saved.HasCount ? ExportTable.Number(saved.Count) : null,
        ];
    }

    /// <summary>Its row in a register with these attributes.</summary>
    public static void Write(this ExportTable table, Registration registration, IEnumerable<string> attributes) => table.WriteRow(
    [
        registration.HasObservedFrom ? table.Time(registration.ObservedFrom) : null,
        table.Name(registration.Asset),
        .. attributes.Select(name => registration.Attributes.TryGetValue(name, out var value) ? table.Name(value) : null),
    ]);
}
