using System.IO.Hashing;
using System.Text;
using Fleet.Contracts;
using Fleet.Gateway.Api;
using Fleet.Prognostics;
using Fleet.Prognostics.Methods.Loads;

namespace Fleet.Gateway.Assets;

/// <summary>A request's <c>assume</c>. No stored row holds its answer, so each asset is asked anew.</summary>
internal static class Assumptions
{
    private const int MostAssets = 2000;
    private const int AssetsAtOnce = 8;

    /// <summary>As they were sent, once each is known to name a condition.</summary>
    public static string[] Read(IReadOnlyList<string> texts, FleetView fleet, string field)
    {
        try
        {
            KnownLoads.DemandConditions(fleet.LiveDefinition, Assumption.Parse(texts));
            return [.. texts];
        }
        catch (FleetException error)
        {
            throw Errors.Invalid(field, error.Message);
        }
    }

    /// <summary>What ties a page token to them. Empty where there are none.</summary>
    public static string Digest(IReadOnlyList<string> texts) =>
        texts.Count == 0 ? "" : $"@{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(string.Join('\n', texts))):x}";

    /// <summary>The fleet's rows, with the outlook of each selected asset under the assumptions.</summary>
    /// <param name="index">The fleet's.</param>
    /// <param name="stamp">The fleet's.</param>
    /// <param name="selection">The assets that the question is about.</param>
    /// <param name="assumed">Empty for the present load.</param>
    /// <param name="keep">Given a row and whether it is selected, what is needed of it. A selected one is needed whole.</param>
    /// <param name="cancellation">Ends the reading.</param>
    public static async Task<AssetRow[]> ReadRowsAsync(
        FleetIndex index, FleetStamp stamp, AssetSelection selection, string[] assumed, Func<AssetRow, bool, AssetRow?> keep, CancellationToken cancellation)
    {
        var (kept, asked) = (new List<AssetRow>(), new List<int>());
        await foreach (var row in index.ReadPagesAsync(RowKind.WithRecords, await index.SyncAsync()).SelectMany(page => page).WithCancellation(cancellation))
        {
            var isSelected = row.InService().Any(selection.Admits);
            if (isSelected && assumed.Length > 0)
            {
                asked.Add(kept.Count);
            }

            if (asked.Count <= MostAssets && keep(row, isSelected) is { } needed)
            {
                kept.Add(needed);
            }
        }

        var rows = kept.ToArray();
        if (asked.Count > MostAssets)
        {
            throw new RefusalException(Refusal.Precondition, FormattableString.Invariant(
                $"Another load is worked out for each asset anew, and so for at most {MostAssets:N0}. There are {asked.Count:N0}. Choose fewer with where."));
        }

        // The assets then have the readings that their shards' logs held.
        await index.FindKeysAsync(asked.Select(row => rows[row].Asset));
        var options = new ParallelOptions { MaxDegreeOfParallelism = AssetsAtOnce, CancellationToken = cancellation };
        await Parallel.ForEachAsync(asked, options, async (row, _) =>
        {
            var own = (await index.Asset(rows[row].Asset).AssumeAsync(stamp, assumed, null, null))?.Row ?? rows[row] with { Outlook = null, Components = null };
            rows[row] = own with { Outlook = own.Outlook is { } outlook ? outlook with { Usage = rows[row].Outlook?.Usage } : null };
        });
        var outlooks = asked.SelectMany(row => rows[row].InService()).Where(selection.Admits).Select(row => row.Outlook!).ToList();
        return outlooks is [var first, ..] && outlooks.TrueForAll(outlook => outlook.Remaining is null)
            ? throw new RefusalException(Refusal.Precondition, $"No asset has a prognosis under that load. {first.Reason}")
            : rows;
    }

    /// <summary>As the shards rank their own rows.</summary>
    public static async Task<RankedRows> RankAsync(
        FleetIndex index, FleetStamp stamp, AssetSelection selection, string[] assumed, RankFilter filter, RankKey? after, int most,
        CancellationToken cancellation)
    {
        var (viewpoint, later) = (filter.Viewpoint, 0);
        AssetRow? Keep(AssetRow row, bool isSelected)
        {
            later += viewpoint.IsAsOf && viewpoint.Precedes(row.Latest()) ? 1 : 0;
            return isSelected ? row : null;
        }

        var rows = await ReadRowsAsync(index, stamp, selection, assumed, Keep, cancellation);
        var matching = rows.SelectMany(row => row.InService())
            .Where(selection.Admits)
            .Where(row => filter.Admits(row.Asset.Name, 0, viewpoint.Ends(row.Outlook!).Safe) && filter.Admits(viewpoint.Aged(row.Outlook!)))
            .ToList();
        var page = matching.Where(row => after is not { } last || filter.Rank(row).CompareTo(last) > 0).OrderBy(filter.Rank).Take(most);
        return new([.. page], matching.Count, 0) { Later = later };
    }
}
