using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Reshaping;
using Fleet.Files.Spellings;
using Fleet.Files.Tables;
using Fleet.Prognostics;

namespace Fleet.Files.Loading;

/// <summary>The assets that the paths of files of readings name.</summary>
internal static class FileAssets
{
    /// <summary>The files that match, each with its asset. Where none does, all are kept, as they may name their assets in a column.</summary>
    public static List<Source> Match(List<Source> sources, AssetPattern pattern, Action<string> note)
    {
        sources.ForEach(source => source.Asset = pattern.AssetOf(source.Name));
        var others = sources.Where(source => source.Asset is null).Select(source => source.Name).ToList();
        if (others.Count == 0 || others.Count == sources.Count)
        {
            return sources;
        }

        note($"Passed over, as --asset-pattern does not match: {Wording.Count(others.Count, "file")}, {Wording.List(others, 3)}.");
        return sources.FindAll(source => source.Asset is not null);
    }

    /// <summary>Points out the files whose names are unlikely to be those of assets.</summary>
    /// <exception cref="FleetException">There is a pattern, and a file would be named without it.</exception>
    public static void Check(List<Table> tables, bool hasPattern, Action<string> note)
    {
        var named = tables.FindAll(table => table is
        { Roles: { Asset: [], Layout: not Layout.Columns }, Options.TagSeparator: null, Format.Source.Asset: null });
        if (hasPattern && named is [var unmatched, ..])
        {
            throw new FleetException(
                $"--asset-pattern does not match {unmatched.Name}, and no column there names the asset. Mend the pattern, or give --asset-pattern none.");
        }

        if (named.Where(table => table.Roles.Layout == Layout.Rows).GroupBy(table => table.Format.Stem).FirstOrDefault(group => group.Count() > 1) is { } same)
        {
            note($"Files of one name are one asset: {Wording.List(same.Select(table => table.Name), 3)}. If their folders name the assets, give "
                + $"{Pairs.Flag("asset-pattern", AssetPattern.OfFolder)}.");
        }

        var mixed = tables.Where(table => !hasPattern && table is { Options.Resampling: { Step: null }, Format.Source.Asset: not null })
            .GroupBy(table => table.Format.Source.Asset, table => table.Format.Source)
            .Select(folder => folder.DistinctBy(SnapshotColumns.SeriesOf).Take(2).Select(source => source.Name).ToList())
            .FirstOrDefault(series => series.Count > 1);
        if (mixed is not null)
        {
            note($"Warning: {Wording.List(mixed)} are taken as snapshots of one asset, as they share a folder. If they are not, name the assets or "
                + "pick the files with --asset-pattern.");
        }

        var dated = named.FindAll(IsNamedByItsYear);
        var beforeYear = dated.Count > 1 ? new AssetPattern(AssetPattern.BeforeYear) : null;
        if (dated.GroupBy(table => beforeYear?.AssetOf(table.Format.Stem)).FirstOrDefault(group => group.Key is not null && group.Count() > 1) is { } periods)
        {
            note($"Warning: {Wording.List(periods.Select(table => table.Name), 2)} are each an asset of their own. If they are periods of "
                + $"{Wording.Quote(periods.Key)}, give {Pairs.Flag("asset-pattern", AssetPattern.BeforeYear)}.");
        }
    }

    private static bool IsNamedByItsYear(Table table) => table.Roles.Time is [{ Kind: CellKind.Date } time, ..]
        && (DateText.Parse(time.Example.Text, DateOrder.Dmy) ?? DateText.Parse(time.Example.Text, DateOrder.Mdy)) is { } first
        && table.Format.Stem.Contains($"{first.Local.Year}", StringComparison.Ordinal);
}
