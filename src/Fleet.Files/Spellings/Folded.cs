using System.Text;

namespace Fleet.Files.Spellings;

/// <summary>One spelling for text that people type in several ways. It depends on nothing but the text.</summary>
internal static class Folded
{
    private const string Accented = "àáâäçèéêëìíîïñòóôöùúûü";
    private const string Plain = "aaaaceeeeiiiinoooouuuu";

    /// <summary>In lower case, with one space for each run of blanks.</summary>
    public static string Name(ReadOnlySpan<char> text) =>
        string.Join(' ', text.ToString().Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)).ToLowerInvariant();

    /// <summary>Its letters and digits in lower case and without accents, so that Störung, STOERUNG and Storung are alike.</summary>
    public static string Key(ReadOnlySpan<char> text)
    {
        var key = new StringBuilder(text.Length);
        foreach (var written in text)
        {
            var letter = char.ToLowerInvariant(written);
            if (char.IsLetterOrDigit(letter))
            {
                key.Append(Accented.IndexOf(letter) is >= 0 and var place ? Plain[place] : letter);
            }
        }

        return key.Replace("ß", "ss").Replace("ae", "a").Replace("oe", "o").Replace("ue", "u").ToString();
    }

    /// <summary>The keys of words that have bars between them.</summary>
    public static HashSet<string> Keys(string words) => [.. words.Split('|').Select(word => Key(word))];
}
