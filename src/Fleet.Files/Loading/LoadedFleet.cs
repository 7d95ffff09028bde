using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;

namespace Fleet.Files.Loading;

/// <summary>An asset, and the life that it has in service.</summary>
/// <param name="Name">The asset's.</param>
/// <param name="Life">With its readings.</param>
/// <param name="Covariates">Its attributes, and the number of its failures.</param>
/// <param name="Time">The last time at which it is known to work: that of its last reading, or now if it has no sensors.</param>
internal sealed record RunningAsset(string Name, LifeSpan Life, Covariates Covariates, ClockTime Time);

/// <summary>A fleet's files in memory.</summary>
/// <param name="Definition">The definition, as the files complete it.</param>
/// <param name="Library">The lives of the history, the ended lives of the current assets, and the running ones where they count as survivors.</param>
/// <param name="Running">In the order in which the files first name them.</param>
internal sealed record LoadedFleet(FleetDefinition Definition, IReadOnlyList<Life> Library, IReadOnlyList<RunningAsset> Running)
{
    /// <param name="files">The opened files.</param>
    /// <param name="now">In seconds since 1970.</param>
    /// <param name="note">Told what became of the rows, and what was assumed.</param>
    /// <exception cref="FleetException">Too many rows are rejected, or the definition names an attribute that no file has.</exception>
    public static LoadedFleet Load(FleetFiles files, double now, Action<string> note)
    {
        var definition = files.Definition;
        DemandAttributes(files);
        var spans = new List<(LifeRecord Record, LifeSpan Span)>();
        var running = new List<RunningAsset>();
        var (idle, unended, unbegun, ahead) = (new List<string>(), new List<string>(), new List<string>(), new List<string>());
        foreach (var (name, history) in Merge(files.History(keepInMemory: true), definition, "History", note))
        {
            AddEnded(name, history, imported: true);
        }

        foreach (var (name, history) in Merge(files.Current(), definition, "Current", note))
        {
            var lives = AddEnded(name, history, imported: false);
            if (AssetHistory.Running(lives, definition.TimeAxis) is { } life)
            {
                var record = life.ToRecord(name, imported: false, history.Registration);
                var time = TimeAtRisk.AgesUpToNow(definition, record) ? ClockTime.Later(new(now), life.LastTime) : life.LastTime;
                spans.Add((record, life));
                running.Add(new(name, life, new(history.Registration.Attributes, lives.Count(other => other.End?.Kind == EventKind.Failed)), time));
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

        NoteAny(idle, names => $"No life is in service, so there is no prognosis, for {names}.");
        NoteAny(unended, names => $"Earlier lives of {names} have no end, and are not used. Give events to end them.");
        NoteAny(unbegun, names => $"A failure of {names} is not used, as no installation or reading comes before it. Give the dates of installation.");
        NoteAny(ahead, names => $"Events of {names} lie after now (--as-of), and are taken as not yet come.");
        var later = spans.Select(life => life.Record)
            .Where(life => definition.TimeAxis == TimeAxis.Timestamp && !life.Id.Imported && life.End?.Time.Value > now);
        NoteAny(
            [.. later.Select(life => life.Id.Asset).Distinct()], names => $"A life of {names} is read and ends after now (--as-of), and is taken as ended.");
        var atRisk = TimeAtRisk.Of(definition, spans.ConvertAll(life => life.Record), now);
        foreach (var sentence in atRisk.Notes)
        {
            note(sentence);
        }

        var read = spans.Where(life => life.Span.Readings.Count > 0).ToDictionary(life => life.Record.Id, life => life.Span);
        return new(definition, [.. atRisk.Lives.Select(life => read.TryGetValue(life.Id, out var span) ? new(life, span.ByAge(definition)) : life)], running);

        List<LifeSpan> AddEnded(string name, AssetHistory history, bool imported)
        {
            var lives = history.Lives(definition.TimeAxis);
            if (history.Failures > lives.Count(life => life.End?.Kind == EventKind.Failed))
            {
                unbegun.Add(name);
            }

            bool IsToEnd(LifeSpan life) => TimeAtRisk.EndsAfter(life.ToRecord(name, imported, history.Registration), new(now));
            if (definition.TimeAxis == TimeAxis.Timestamp && lives.FindIndex(IsToEnd) is var first and >= 0 && lives.Skip(first).All(HasNoLaterReading))
            {
                ahead.Add(name);
                lives = [.. lives.Take(first), .. lives[first].Start.Value <= now ? [lives[first] with { End = null }] : Array.Empty<LifeSpan>()];
            }

            spans.AddRange(lives.Where(life => life.End is not null).Select(life => (life.ToRecord(name, imported, history.Registration), life)));
            return lives;
        }

        bool HasNoLaterReading(LifeSpan life) => life.Readings is not [.., var last] || last.Time.Value <= now;

        void NoteAny(List<string> assets, Func<string, string> sentence)
        {
            if (assets.Count > 0)
            {
                note(sentence(Wording.List(assets, 3)));
            }
        }
    }

    private static void DemandAttributes(FleetFiles files)
    {
        if (files.Definition.Attributes is not ["none"] && files.Definition.Attributes.Except(files.AttributeNames).ToList() is [_, ..] absent)
        {
            throw new FleetException($"No file has the attribute {Wording.List(absent)}. " + (files.AttributeNames.Count > 0
                ? $"Give --attributes some of: {Wording.List(files.AttributeNames, Registration.MostAttributes)}."
                : "Give a table of the assets and their attributes with --register."));
        }
    }

    private static OrderedDictionary<string, AssetHistory> Merge(
        IEnumerable<Entry> entries, FleetDefinition definition, string subject, Action<string> note)
    {
        var assets = new OrderedDictionary<string, AssetHistory>();
        var (tally, blocks) = (new Tally(), new ValueBlocks());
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
            else if (entry.Kind == EntryKind.Ignored)
            {
                tally.Ignored++;
                assets.GetValueOrDefault(entry.Asset)?.Merge(entry.Label, entry.ToEvent());
            }
            else
            {
                if (!assets.TryGetValue(entry.Asset, out var history))
                {
                    history = assets[entry.Asset] = new();
                }

                Merge(entry, history, definition, tally, blocks);
            }
        }

        foreach (var sentence in tally.Rows > 0 ? tally.Describe(subject) : [])
        {
            note(sentence);
        }

        tally.DemandMostRead();
        return assets;
    }

    private static void Merge(in Entry entry, AssetHistory history, FleetDefinition definition, Tally tally, ValueBlocks blocks)
    {
        var result = entry.IsEvent ? new(history.Merge(entry.Label, entry.ToEvent()))
            : entry.Registration is { } registration ? new(history.Merge(registration))
            : history.Merge(entry.Label, new TimedReading(entry.Time, blocks.Keep(entry.Values)));
        if (!entry.IsImplied && !tally.Count(result.Outcome))
        {
            tally.Reject(entry.Place, entry.DescribeConflict(result, definition));
        }
    }
}
