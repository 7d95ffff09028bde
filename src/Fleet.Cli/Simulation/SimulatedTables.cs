using Fleet.Cli.Output;
using Fleet.Files.Definitions;
using Fleet.Files.Formats;
using Fleet.Prognostics;
using Fleet.Studies.Simulation;

namespace Fleet.Cli.Simulation;

/// <summary>Writes a simulated fleet as the tables that a real one would give.</summary>
internal sealed class SimulatedTables(FleetDefinition definition, SimulatedFleet fleet, CancellationToken cancellation)
{
    private string[] Columns => ["asset", "time", .. definition.Columns];

    /// <summary>One table that stands alone: each life ends with a row whose failure flag is set.</summary>
    public void WriteFlaggedHistory(TextWriter output, OutputFormat format) =>
        ResultTable.Write(output, format, [.. Columns, "failed"], fleet.History.SelectMany(FlaggedRows));

    /// <summary>Refuses before it writes anything where a file is in the way, as that may be real data.</summary>
    public void WriteFolder(string folder, IProgress<double> progress)
    {
        (string Name, Action<TextWriter> Write)[] files =
        [
            ("fleet.yaml", WriteDefinition),
            ("history.csv", Csv(Columns, fleet.History.SelectMany(life => Rows(life.Id.Asset, life.Readings)))),
            ("events.csv", Csv(["asset", "time", "event"], fleet.History.Select(Event))),
            ("current.csv", Csv(Columns, fleet.Running.SelectMany(asset => Rows(asset.Name, asset.Readings)))),
            ("truth.csv", Csv(["asset", "time", "rul"], fleet.Running.Select(Truth))),
        ];
        if (files.Select(file => Path.Combine(folder, file.Name)).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new FleetException($"{taken} exists already. Name another folder with --output, or remove it.");
        }

        Directory.CreateDirectory(folder);
        foreach (var (index, (name, write)) in files.Index())
        {
            progress.Report((double)index / files.Length);
            using var writer = new StreamWriter(File.Open(Path.Combine(folder, name), FileMode.CreateNew)) { NewLine = "\n" };
            write(writer);
        }
    }

    private static object?[] Event(Life life) => [life.Id.Asset, life.End, life.Failed ? "failed" : "removed"];

    private static object?[] Truth(SimulatedAsset asset) => [asset.Name, asset.Readings[^1].Time, asset.TrueRul];

    private Action<TextWriter> Csv(string[] columns, IEnumerable<object?[]> rows) =>
        writer => ResultTable.Write(writer, OutputFormat.Csv, columns, rows.Select(UnlessStopped));

    private object?[] UnlessStopped(object?[] row)
    {
        cancellation.ThrowIfCancellationRequested();
        return row;
    }

    private static IEnumerable<object?[]> Rows(string asset, IEnumerable<Reading> readings) =>
        readings.Select(reading => (object?[])[asset, new Exact(reading.Time), .. reading.Values.ToArray().Cast<object>()]);

    private IEnumerable<object?[]> FlaggedRows(Life life)
    {
        var readings = life.Readings is [.., var last] && last.Time == life.End
            ? life.Readings
            : [.. life.Readings, new(life.End, definition.Columns.Select(_ => double.NaN).ToArray())];
        return Rows(life.Id.Asset, readings)
            .Select((row, index) => UnlessStopped([.. row, life.Failed && index == readings.Count - 1 ? 1 : 0]));
    }

    private void WriteDefinition(TextWriter writer) =>
        writer.Write(DefinitionFile.Spell(DefinitionText.Of(definition, ReadOptions.FromMap([new("asset", "asset"), new("time", "time")]))));
}
