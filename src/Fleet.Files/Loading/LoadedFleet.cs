using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Loading;

/// <summary>An asset, and the life that it has in service.</summary>
internal sealed record RunningAsset(string Name, LifeSpan Life);

/// <summary>A fleet's files in memory.</summary>
/// <param name="Definition">The definition, as the files complete it.</param>
/// <param name="Library">The lives of the history, and the ended lives of the current assets.</param>
/// <param name="Running">In the order in which the files first name them.</param>
internal sealed record LoadedFleet(FleetDefinition Definition, IReadOnlyList<Life> Library, IReadOnlyList<RunningAsset> Running)
{
    public static LoadedFleet Load(FleetFiles files, Action<string> note)
    {
        var definition = files.Definition;
        var library = new List<Life>();
        foreach (var (name, history) in Merge(files.History(keepInMemory: true), definition, "History", note))
        {
            library.AddRange(Ended(name, history.Lives(definition.TimeAxis), imported: true));
        }

        var running = new List<RunningAsset>();
        var idle = new List<string>();
        var unended = new List<string>();
        foreach (var (name, history) in Merge(files.Current(), definition, "Current", note))
        {
            var lives = history.Lives(definition.TimeAxis);
            library.AddRange(Ended(name, lives, imported: false));
            if (AssetHistory.Running(lives, definition.TimeAxis) is { } life)
            {
                running.Add(new(name, life));
            }
            else
            {
                idle.Add(name);
            }

            if (lives.Count(other => other.End is null) > 1)
            {
                unended.Add(name);
            }
        }

        if (idle.Count > 0)
        {
            note($"No life is in service, so there is no prognosis, for {Wording.List(idle, 3)}.");
        }

        if (unended.Count > 0)
        {
            note($"Earlier lives of {Wording.List(unended, 3)} have no end, and are not used. Give events to end them.");
        }

        return new(definition, library, running);

        IEnumerable<Life> Ended(string name, List<LifeSpan> lives, bool imported) =>
            lives.Where(life => life.End is not null).Select(life => life.ToLife(name, imported, definition));
    }

    private static OrderedDictionary<string, AssetHistory> Merge(
        IEnumerable<Entry> entries, FleetDefinition definition, string subject, Action<string> note)
    {
        var assets = new OrderedDictionary<string, AssetHistory>();
        var tally = new Tally();
        foreach (var entry in entries)
        {
            if (entry.Kind == EntryKind.Rejected)
            {
                tally.Reject(entry.Place, entry.Cause);
            }
            else if (entry.Kind == EntryKind.AfterFailure)
            {
                tally.AfterFailure++;
            }
            else
            {
                if (!assets.TryGetValue(entry.Asset, out var history))
                {
                    history = assets[entry.Asset] = new();
                }

                Merge(entry, history, definition, tally);
            }
        }

        foreach (var sentence in tally.Rows > 0 ? tally.Describe(subject) : [])
        {
            note(sentence);
        }

        tally.DemandMostRead();
        return assets;
    }

    private static void Merge(in Entry entry, AssetHistory history, FleetDefinition definition, Tally tally)
    {
        var result = entry.IsEvent
            ? new(history.Merge(entry.Label, entry.ToEvent()))
            : history.Merge(entry.Label, entry.ToReading());
        if (entry.Kind != EntryKind.ImpliedEvent && !tally.Count(result.Outcome))
        {
            tally.Reject(entry.Place, entry.DescribeConflict(result, definition));
        }
    }
}
