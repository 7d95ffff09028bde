using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Prognostics;

namespace Fleet.Cli.Backups;

/// <summary>The columns of an exported table, and the options under which reading it has nothing to guess.</summary>
internal sealed class ExportColumns
{
    /// <param name="definition">The fleet's.</param>
    /// <param name="hasDetails">Whether its events may have an entry, a last sound time or a count.</param>
    public ExportColumns(FleetDefinition definition, bool hasDetails)
    {
        (Definition, Values, HasDetails) = (definition, definition.Columns, hasDetails);
        var (time, asset, life, lifeEvent) = (Free("time"), Free("asset"), Free("life"), Free("event"));

        // Time comes first, since a last row that starts with an asset called "Total" is taken for a sum.
        All = [time, asset, life, lifeEvent, .. Values, .. hasDetails ? ExportedNames.EndDetails : []];
        OfEvents = [time, asset, life, lifeEvent, .. Values, .. ExportedNames.EventDetails, .. ExportedNames.EndDetails];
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
            ["stray-times"] = "keep",
            ["align"] = "none",
        });
    }

    public FleetDefinition Definition { get; }

    /// <summary>The signals and conditions.</summary>
    public string[] Values { get; }

    public string[] All { get; }

    /// <summary>Those of the table for meter readings, and for the events that say more than <see cref="All"/> can hold.</summary>
    public string[] OfEvents { get; }

    public bool HasDetails { get; }

    public ReadOptions Options { get; }

    /// <summary>Those of a register with these attributes. The time comes first here too.</summary>
    public string[] OfRegister(IEnumerable<string> attributes) =>
        ["observed_from", Options.Asset!, .. attributes.Select(name => ExportedNames.AttributePrefix + name)];

    /// <summary>A name that no signal answers to.</summary>
    private string Free(string name) =>
        Array.Exists(Values, taken => ColumnNames.Key(taken) == ColumnNames.Key(name)) ? Free($"fleet_{name}") : name;
}
