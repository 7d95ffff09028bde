using Fleet.Files;
using Fleet.Files.Formats;
using Fleet.Files.Loading;

namespace Fleet.Translation.Imports;

/// <summary>Files, opened as they are for one fleet, and their way into it. The tool and uploads both take it.</summary>
internal sealed class FileImport : IDisposable
{
    private readonly V1.Fleet fleet;
    private readonly FleetPaths paths;
    private readonly Action<string> note;
    private readonly bool hasData;

    /// <summary>The first import with lives settles the time axis, and the first with readings the columns. Later files must fit them.</summary>
    private readonly bool isSettled;

    /// <param name="fleet">As <see cref="ReadFleetAsync"/> gives it.</param>
    /// <param name="paths">The files.</param>
    /// <param name="flags">How to read them, where that is not as the fleet's file layout says.</param>
    /// <param name="context">Where notes and progress go.</param>
    public FileImport(V1.Fleet fleet, FleetPaths paths, ReadOptions flags, ReadContext context)
    {
        (this.fleet, this.paths, note) = (fleet, paths, context.Note);
        hasData = HasLives(fleet) || fleet.PendingAssetCount > 0;
        isSettled = hasData && (fleet.Definition.Signals.Count > 0 || paths is { History: [], Current: [] });
        var options = ReadOptions.FromMap(fleet.FileLayout).OverriddenBy(flags) with { Fresh = flags };
        Files = FleetFiles.Open(paths, options, fleet.Definition.ToDefinition(), context, isSettled, fleet.HasMeters);
    }

    public FleetFiles Files { get; }

    /// <summary>The fleet with its counts. Where its assets may have nothing but attributes so far, it waits until that is known.</summary>
    public static async Task<V1.Fleet> ReadFleetAsync(IImportTarget target, Func<Task<V1.Fleet>> read)
    {
        var fleet = await read();
        if (HasLives(fleet) || fleet.PendingAssetCount == 0)
        {
            return fleet;
        }

        await target.CatchUpAsync(fleet.Name);
        return await read();
    }

    /// <param name="target">Takes the calls.</param>
    /// <param name="replace">Whether to overwrite other values.</param>
    /// <param name="progress">Told how many rows have been dealt with.</param>
    public async Task<(Tally History, Tally Current)> RunAsync(
        IImportTarget target, bool replace, Func<long, Task>? progress = null)
    {
        await (isSettled ? KeptOptions.UpdateAsync(target, fleet, Files, note) : target.RedefineAsync(fleet, Files.Definition, KeptOptions.Of(Files)));

        Importer After(long rows) => new(target, fleet.Name, Files.Definition.Columns, replace)
        {
            Progress = progress is null ? null : more => progress(rows + more),
            HasData = hasData || fleet.AssetCount > 0,
            Axis = Files.Definition.TimeAxis,
            Note = note,
        };

        var current = await CurrentAsync(target);
        var history = await After(0).SendAsync(Files.History(), history: true);
        return (history, await After(history.Rows).SendAsync(current, history: false));
    }

    /// <summary>The entries of the fleet's own assets, as they would be sent.</summary>
    public async Task<IEnumerable<Entry>> CurrentAsync(IImportTarget target)
    {
        if (Files.Meters is { } meters && fleet.AssetCount + fleet.PendingAssetCount > 0)
        {
            meters.Continue(await target.ReadMetersAsync(fleet.Name, meters.Names));
        }

        // A fleet that is yet to be made has no etag.
        if (paths is { History: [], Register: [], HasEvents: true } && fleet.Etag.Length > 0)
        {
            await LogNames.CheckAsync(target, fleet.Name, Files, note);
        }

        return hasData && paths is { History: [], HasEvents: true } ? await HistoryNames.GuardAsync(target, fleet.Name, Files.Current()) : Files.Current();
    }

    public void Dispose() => Files.Dispose();

    private static bool HasLives(V1.Fleet fleet) => fleet.RunningAssetCount + fleet.FailedLifeCount + fleet.RemovedLifeCount > 0;
}
