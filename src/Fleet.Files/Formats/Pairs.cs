using Fleet.Files.Spellings;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Methods.Laws;

namespace Fleet.Files.Formats;

/// <summary>The value of an option that may be repeated: a <see cref="NameList"/> of pairs such as CM=failed.</summary>
internal static class Pairs
{
    public const string None = "none";

    /// <summary>What a word may stand for, by the name that <c>--event-word</c> takes.</summary>
    public static IReadOnlyDictionary<string, EventKind> Kinds { get; } = new OrderedDictionary<string, EventKind>
    {
        ["failed"] = EventKind.Failed,
        ["installed"] = EventKind.Installed,
        ["removed"] = EventKind.Removed,
        ["restored"] = EventKind.Restored,
        ["inspected"] = EventKind.Inspected,
        ["repaired"] = EventKind.Repaired,
        ["recalibrated"] = EventKind.Recalibrated,
        ["ignore"] = EventKind.Ignored,
    };

    public static string NameOf(EventKind kind) => Kinds.First(known => known.Value == kind).Key;

    /// <summary>The values of a flag that was given several times, as one. Each may itself be a list of pairs.</summary>
    public static string Join(IEnumerable<string> values) => NameList.Join(values.SelectMany(
        value => NameList.Split(value) is [_, _, ..] parts && parts.TrueForAll(part => part.Contains('=')) ? parts : [value]));

    /// <summary>Later pairs add to the earlier ones, and a later meaning of a word replaces its earlier one. "none" drops all before it.</summary>
    public static string Merge(string option, string? earlier, string later)
    {
        List<string> all = [.. NameList.Split(earlier ?? ""), .. NameList.Split(later)];
        var standing = all.Skip(all.LastIndexOf(None) + 1).Reverse().DistinctBy(Identity).Reverse().ToList();
        return standing.Count == 0 && all.Count > 0 ? None : NameList.Join(standing);

        string Identity(string pair) => option == "parameter" ? OwnLaw.NameIn(pair)
            : Folded.Name(option == "event-word" && pair.LastIndexOf('=') is >= 0 and var sign ? pair[..sign] : pair);
    }

    /// <exception cref="FleetException">A pair is not of the form WORD=KIND.</exception>
    public static List<(string Word, EventKind Kind)> Words(string? text) => Items(text).ConvertAll(pair =>
        pair.LastIndexOf('=') is >= 0 and var sign && pair[(sign + 1)..].Trim().ToLowerInvariant() is var name
            && ((Kinds.TryGetValue(name, out var kind) ? kind : Spellings.Words.Event(name)) is { } meant)
            ? (pair[..sign].Trim(), meant)
            : throw new FleetException(
                $"--event-word is {Wording.Quote(pair)}, and must be WORD=KIND, where KIND is one of: {string.Join(", ", Kinds.Keys)}."));

    /// <exception cref="FleetException">A pair is not of the form COLUMN=VALUE.</exception>
    public static List<(string Column, string Value)> Skips(string? text) => Items(text).ConvertAll(pair =>
        pair.Split('=', 2, StringSplitOptions.TrimEntries) is [[_, ..] column, var value]
            ? (column, value)
            : throw new FleetException($"--skip is {Wording.Quote(pair)}, and must be COLUMN=VALUE, such as Status=Cancelled. Repeat it for each value."));

    /// <summary>A flag with its pair, as a shell takes it.</summary>
    public static string Flag(string option, string pair) => $"--{option} '{pair.Replace("'", @"'\''")}'";

    private static List<string> Items(string? text) => text is null or None ? [] : NameList.Split(text);
}
