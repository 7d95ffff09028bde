namespace Fleet.Cli.Frame;

/// <summary>Users' text for a terminal: whatever could move the cursor or reorder a line is spelled out.</summary>
internal static class VisibleText
{
    public static string Of(string text) => text.Any(IsHarmful) ? string.Concat(text.Select(Spell)) : text;

    private static bool IsHarmful(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static string Spell(char letter) => letter switch
    {
        '\n' => @"\n",
        '\r' => @"\r",
        '\t' => @"\t",
        _ => IsHarmful(letter) ? $@"\u{(int)letter:X4}" : letter.ToString(),
    };
}
