using Fleet.Files.Loading;
using Fleet.Files.Spellings;
using Fleet.V1;

namespace Fleet.Translation.Imports;

/// <summary>Holds the names in a log against those of the assets that a fleet has already.</summary>
internal static class LogNames
{
    /// <summary>Logs that come with a register are held against that, as they are read.</summary>
    public static async Task CheckAsync(IImportTarget target, string parent, FleetFiles files, Action<string> note)
    {
        await target.CatchUpAsync(parent);
        var known = new HashSet<string>();
        var request = new ListAssetsRequest { Parent = parent, PageSize = 1000 };
        do
        {
            var page = await target.ListAssetsAsync(request);
            known.UnionWith(page.Assets.Select(asset => asset.DisplayName));
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);

        var unknown = files.Logs.SelectMany(table => table.Log!.Assets).Distinct().Where(name => !known.Contains(name)).ToList();
        var warning = LogMatch.Warning(files.Logs, known, "the fleet");
        if (unknown.Count > 0 && known.Count > 0 && (warning is null || known.Overlaps(files.Logs.SelectMany(table => table.Log!.Assets))))
        {
            warning = $"Warning: the fleet has no asset {new NearestNames(known).Describe(unknown)}. Check the spelling of those that are not new.";
        }

        if (warning is not null)
        {
            note(warning);
        }
    }
}
