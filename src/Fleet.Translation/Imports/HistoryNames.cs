using Fleet.Files;
using Fleet.V1;

namespace Fleet.Translation.Imports;

/// <summary>
/// Keeps events that were meant for the history from making assets of the same names, with lives that never were.
/// </summary>
internal static class HistoryNames
{
    /// <summary>
    /// Rejects each event whose asset the fleet knows from its history alone. Events must follow their assets' readings.
    /// </summary>
    public static async Task<IEnumerable<Entry>> GuardAsync(IImportTarget target, string parent, IEnumerable<Entry> entries)
    {
        await target.CatchUpAsync(parent);
        var historyOnly = await ListAsync(target, parent, history: true);
        if (historyOnly.Count > 0)
        {
            historyOnly.ExceptWith(await ListAsync(target, parent, history: false));
        }

        return entries.Select(entry =>
        {
            if (entry.Kind is EntryKind.Reading or EntryKind.ImpliedEvent)
            {
                historyOnly.Remove(entry.Asset);
            }

            return entry.Kind == EntryKind.Event && historyOnly.Contains(entry.Asset)
                ? Entry.Rejected(
                    entry.Place,
                    $"{Wording.Quote(entry.Asset)} is in the history only. Import its events together with --history.")
                : entry;
        });
    }

    private static async Task<HashSet<string>> ListAsync(IImportTarget target, string parent, bool history)
    {
        var names = new HashSet<string>();
        var request = new ListAssetsRequest { Parent = parent, History = history, PageSize = 1000 };
        do
        {
            var page = await target.ListAssetsAsync(request);
            // A register names an asset that is in the history only just as it names any other.
            var known = page.Assets.Where(asset => history || asset is not { ReadingCount: 0, EndedLifeCount: 0, Prognosis: null });
            names.UnionWith(known.Select(asset => asset.DisplayName));
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);
        return names;
    }
}
