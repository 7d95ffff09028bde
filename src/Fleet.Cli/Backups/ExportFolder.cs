using System.Text;
using Fleet.Files;
using Fleet.Files.Definitions;
using Fleet.Prognostics;
using Fleet.Translation;
using Fleet.Translation.Backups;
using Fleet.V1;

namespace Fleet.Cli.Backups;

/// <summary>A file of an export.</summary>
internal sealed record ExportedFile(string Part, string Path, long? Rows)
{
    /// <summary>The flag of <c>fleet import</c> or <c>fleet create</c> that takes it.</summary>
    public string Flag => Part == ExportFolder.HistoryRegister ? "--register" : $"--{Part.Split('-')[0]}";
}

/// <summary>The files of one export: a definition, and readings, events and a register each for the history and the fleet's own assets.</summary>
internal sealed class ExportFolder : IDisposable
{
    public const string HistoryRegister = "history-register";
    public const string HistoryEvents = "history-events";
    public const string CurrentEvents = "current-events";

    private const string DefinitionName = "fleet.yaml";

    private static readonly string[] Tables = ["history", "current", "register", HistoryRegister, HistoryEvents, CurrentEvents];
    private static readonly string[] Names = [DefinitionName, .. Tables.SelectMany(table => (string[])[$"{table}.csv", $"{table}.jsonl"])];

    private readonly string folder;
    private readonly bool asJson;
    private readonly bool replace;
    private readonly OrderedDictionary<string, (string Name, PendingFile File, ExportTable? Table)> parts = [];
    private readonly SortedSet<string> dropped = new(StringComparer.Ordinal);
    private readonly SortedSet<string> downsampled = new(StringComparer.Ordinal);

    // Held until the end, when the names of all attributes are known.
    private readonly List<(bool History, Registration Row)> registered = [];
    private ((string, bool) Asset, Dictionary<string, double> ByLabel)? crossings;
    private ExportColumns? columns;
    private bool hasRates;
    private bool hasRetractions;

    public ExportFolder(string folder, bool asJson, bool replace)
    {
        (this.folder, this.asJson, this.replace) = (folder, asJson, replace);
        Directory.CreateDirectory(File.Exists(folder) ? throw new FleetException($"{folder} is a file. Name a folder.") : folder);
        Array.ForEach(Names, name => PendingFile.DemandRoom(Path.Combine(folder, name), replace));
    }

    /// <exception cref="UnfitForCsvException">The tables are CSV, and a name would not read back from that.</exception>
    public void Take(BackupPart part)
    {
        if (part.Start is { } start)
        {
            columns = new(start.Fleet.Definition.ToDefinition(), hasDetails: start.Format > BackupCheck.FormatWithoutDetails);
            var text = DefinitionFile.Spell(DefinitionText.Of(columns.Definition, columns.Options));
            Open("definition", DefinitionName, _ => null).Stream.Write(Encoding.UTF8.GetBytes(text));
        }

        hasRates |= part.Usage?.Pieces.Any(usage => usage.HasRate || columns!.Definition.UsageRate is not null) == true;
        foreach (var piece in part.Assets?.Pieces ?? [])
        {
            if (piece.Registration is { } registration)
            {
                registered.Add((piece.History, new(registration) { Asset = piece.Asset }));
            }

            if (piece.Series.Count > 0 || piece.Events.Any(ExportRows.IsAmongReadings))
            {
                TableOf(piece.History ? "history" : "current", columns!.All).Write(piece, columns, CrossingsOf(piece));
            }

            if (piece.MeterReadings.Count > 0 || piece.Events.Any(ExportRows.NeedsTableOfEvents))
            {
                TableOf(piece.History ? HistoryEvents : CurrentEvents, columns!.OfEvents).WriteEvents(piece, columns);
            }

            downsampled.UnionWith(piece.DownsampledPeriods.Select(_ => piece.Asset));
            hasRetractions |= piece.RetractedEvents.Count > 0;
            dropped.UnionWith(piece.Columns.Except([.. columns!.Values, Prognostics.Histories.FailureFlags.Column]));
        }
    }

    /// <summary>Gives the files their names, and removes those of an earlier export that have no successor.</summary>
    public List<ExportedFile> Commit(Action<string> note)
    {
        foreach (var rows in registered.GroupBy(row => row.History, row => row.Row).OrderBy(rows => !rows.Key))
        {
            var attributes = rows.SelectMany(row => row.Attributes.Keys).Distinct().Order(StringComparer.Ordinal).ToList();
            var register = TableOf(rows.Key ? HistoryRegister : "register", columns!.OfRegister(attributes));
            foreach (var row in rows)
            {
                register.Write(row, attributes);
            }
        }

        foreach (var (_, file, table) in parts.Values)
        {
            table?.Flush();
            file.Commit();
        }

        foreach (var stale in replace ? Names.Except(parts.Values.Select(part => part.Name)) : [])
        {
            File.Delete(Path.Combine(folder, stale));
        }

        if (dropped.Count > 0)
        {
            note($"Values of {Wording.List(dropped, 5)} are not exported, as the definition no longer has them.");
        }

        if (downsampled.Count > 0)
        {
            note($"Old readings of {Wording.List(downsampled, 5)} were downsampled. The export has those that were kept, each as it was sent.");
        }

        if (hasRates)
        {
            note("Assets' own usage rates and the dates of their counters are not exported. 'fleet usage' lists them.");
        }

        if (hasRetractions)
        {
            note("Events that were taken back are not exported, so a new fleet would take them from an old log again. A backup remembers them.");
        }

        return [.. parts.Select(part =>
            new ExportedFile(part.Key, Path.Combine(folder, part.Value.Name), part.Value.Table?.Rows))];
    }

    public void Dispose()
    {
        foreach (var part in parts.Values)
        {
            part.File.Dispose();
        }
    }

    /// <summary>An asset's pieces come together, and the first has its events.</summary>
    private Dictionary<string, double> CrossingsOf(AssetPiece piece)
    {
        if (crossings?.Asset != (piece.Asset, piece.History))
        {
            var failures = piece.Events.Zip(piece.Events.Skip(1))
                .Where(pair => pair.First is { Kind: EventKind.Failed, Assumed: true } && pair.Second.EndsFailedReadings());
            crossings = ((piece.Asset, piece.History), failures.ToDictionary(pair => pair.First.Life, pair => pair.First.Time));
        }

        return crossings!.Value.ByLabel;
    }

    private ExportTable TableOf(string role, string[] names)
    {
        if (!parts.ContainsKey(role))
        {
            Open(role, $"{role}.{(asJson ? "jsonl" : "csv")}", stream => new ExportTable(stream, names, columns!.Definition.TimeAxis, asJson));
        }

        return parts[role].Table!;
    }

    private PendingFile Open(string role, string name, Func<Stream, ExportTable?> tableOf)
    {
        var file = new PendingFile(Path.Combine(folder, name), replace);
        parts[role] = (name, file, tableOf(file.Stream));
        return file;
    }
}
