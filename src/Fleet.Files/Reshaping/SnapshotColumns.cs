using System.Text.RegularExpressions;
using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Guessing;
using Fleet.Prognostics;

namespace Fleet.Files.Reshaping;

/// <summary>Where each file is one reading, its folder is the asset and its name has the time, unless its columns give them.</summary>
internal static partial class SnapshotColumns
{
    private const string Time = "file name";

    /// <summary>A smaller number counts the samples or the seconds within the file.</summary>
    private const double FirstTimestamp = 6e8;

    /// <exception cref="FleetException">Nothing gives the time.</exception>
    public static TableShape? Find(TableView view, TableShape shape, Format format)
    {
        var (options, source) = (shape.Options, format.Source);
        if (options.Resampling is not { Step: null })
        {
            return null;
        }

        if (options is { Asset: null, TagSeparator: null } && !AssetGuess.Named(view, new()).Any())
        {
            source.Asset = Path.GetFileName(Path.GetDirectoryName(source.Name)) is [_, ..] folder and not ("." or "..") ? folder : null;
            shape = shape with { Options = options.With(("asset", "none")) };
        }

        var own = TimeGuess.ByName(view, []) ?? [];
        if (options.Time is null ? own is [{ Kind: CellKind.Date } or { Typical.Low: >= FirstTimestamp }, ..] : options.Time != "none")
        {
            return shape;
        }

        var time = TimeIn(source) ?? throw new FleetException(
            $"{source.Name} has no timestamps, and no number or date in its name. With --resample file it needs one, or a column named with --time.");
        shape = shape with { Bookkeeping = [.. shape.Bookkeeping, .. own.Select(column => column.Name)], TimeSource = "the number or date in the file's name" };
        return PathColumns.Append(view, shape with { Options = shape.Options.With(("time", Time)) }, format, [(Time, time)]);
    }

    /// <summary>What stands before the date or the number in a file's name. The snapshots of one sensor share it.</summary>
    public static string SeriesOf(Source source) => Path.GetFileName(source.Name)[..Located(source).Index];

    private static Match Located(Source source) =>
        Stamp().Match(Path.GetFileName(source.Name)) is { Success: true } stamp ? stamp : LastNumber().Match(source.Stem);

    /// <summary>A date with its year last stays as it is written, so that the order of its day and month is settled as in a column.</summary>
    private static string? TimeIn(Source source)
    {
        var found = Located(source);
        string Part(string name) => found.Groups[name].Value.PadLeft(2, '0');
        var date = found.Groups["date"] is { Success: true } written ? written.Value.Replace('_', '-') : $"{Part("year")}-{Part("month")}-{Part("day")}";
        return !found.Success ? null : found.Groups.Count == 1 ? found.Value : $"{date} {Part("hour")}:{Part("minute")}:{Part("second")}";
    }

    [GeneratedRegex(@"(?<!\d)(?:(?<year>(?:19|20)\d\d)[-._]?(?<month>0[1-9]|1[0-2])[-._]?(?<day>[0-3]\d)"
        + @"|(?<date>[0-3]\d(?<mark>[-._])[0-3]\d\k<mark>(?:19|20)\d\d)(?!\d|\k<mark>(?:0[1-9]|1[0-2])\k<mark>[0-3]\d))"
        + @"(?:[-._T ]?(?<hour>\d\d)(?:[-._:]?(?<minute>\d\d)(?:[-._:]?(?<second>\d\d))?)?)?(?!\d)")]
    private static partial Regex Stamp();

    /// <summary>But for that of a channel, a sampling rate, a speed or a load.</summary>
    [GeneratedRegex(@"(?<![0-9]|(?<![a-z])ch(?:annel)?_?)[0-9]+(?![0-9]|(?:\.[0-9]+)? ?(?:k?Hz|rpm|kN))", RegexOptions.RightToLeft | RegexOptions.IgnoreCase)]
    private static partial Regex LastNumber();
}
