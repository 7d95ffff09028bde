using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Prognostics;

namespace Fleet.Cli.Backups;

/// <summary>The columns of an exported table, and the options under which reading it has nothing to guess.</summary>
internal sealed class ExportColumns
{
    public ExportColumns(FleetDefinition definition)
    {
        (Definition, Values) = (definition, definition.Columns);
        var (time, asset, life, lifeEvent) = (Free("time"), Free("asset"), Free("life"), Free("event"));

        // Time comes first, since a last row that starts with an asset called "Total" is taken for a sum.
        All = [time, asset, life, lifeEvent, .. Values];
        Options = ReadOptions.FromMap(new Dictionary<string, string>
        {
            ["time"] = time,
            ["asset"] = asset,
            ["life"] = life,
            ["failure-flag"] = lifeEvent,
            ["layout"] = "rows",
            ["header"] = "1",
            ["delimiter"] = "comma",
            ["decimal"] = "point",
            ["encoding"] = "utf-8",
            ["time-format"] = definition.TimeAxis == TimeAxis.Usage ? "usage" : "date",
        });
    }

    public FleetDefinition Definition { get; }

    /// <summary>The signals and conditions.</summary>
    public string[] Values { get; }

    public string[] All { get; }

    public ReadOptions Options { get; }

    /// <summary>A name that no signal answers to.</summary>
    private string Free(string name) =>
        Array.Exists(Values, taken => ColumnNames.Key(taken) == ColumnNames.Key(name)) ? Free($"fleet_{name}") : name;
}
