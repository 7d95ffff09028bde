using System.Text.RegularExpressions;

namespace Fleet.Files.Spellings;

/// <summary>Finds the asset that a name was probably meant for.</summary>
internal sealed partial class NearestNames(IEnumerable<string> known)
{
    private const int MostDescribed = 20;

    private readonly Dictionary<string, string> byKey = known.Order(StringComparer.Ordinal).DistinctBy(Key).ToDictionary(Key);

    /// <summary>The name that differs only in letter case, separators and leading zeros, if there is one.</summary>
    public string? Twin(string name) => byKey.GetValueOrDefault(Key(name));

    /// <summary>Its twin, or else the name that takes the fewest edits, if they leave something of it. A name may have lost its prefix.</summary>
    public string? Nearest(string name)
    {
        var key = Key(name);
        return Twin(name) ?? byKey
            .Select(other => (Name: other.Value, Edits: Edits(key, other.Key), Length: Math.Max(key.Length, other.Key.Length), other.Key))
            .Where(other => 2 * other.Edits <= other.Length || (key.Length > 0 && other.Key.EndsWith(key, StringComparison.Ordinal)))
            .OrderBy(other => other.Edits)
            .Select(other => other.Name)
            .FirstOrDefault();
    }

    /// <summary>The first few names in quotes, each with its nearest, and how many more there are.</summary>
    public string Describe(IReadOnlyCollection<string> names, int most = MostDescribed) =>
        string.Join(", ", names.Take(most).Select(name => Wording.Quote(name) + (Nearest(name) is { } near ? $" (nearest: {Wording.Quote(near)})" : "")))
        + (names.Count > most ? $" and {names.Count - most} more" : "");

    private static string Key(string name) => Folded.Key(LeadingZeros().Replace(name, ""));

    /// <summary>Levenshtein's distance.</summary>
    private static int Edits(string first, string second)
    {
        var row = Enumerable.Range(0, second.Length + 1).ToArray();
        foreach (var letter in first)
        {
            var diagonal = row[0]++;
            for (var place = 1; place <= second.Length; place++)
            {
                var changed = diagonal + (letter == second[place - 1] ? 0 : 1);
                diagonal = row[place];
                row[place] = Math.Min(changed, Math.Min(row[place], row[place - 1]) + 1);
            }
        }

        return row[^1];
    }

    [GeneratedRegex("(?<![0-9])0+(?=[0-9])")]
    private static partial Regex LeadingZeros();
}
