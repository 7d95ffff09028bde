namespace Fleet.Files.Spellings;

/// <summary>Names with commas between them. A name that holds a comma stands in double quotes.</summary>
internal static class NameList
{
    public static string Join(IEnumerable<string> names) =>
        string.Join(',', names.Select(name => name.AsSpan().ContainsAny(',', '"') ? $"\"{name.Replace("\"", "\"\"")}\"" : name));

    public static List<string> Split(string text)
    {
        var names = new List<string>();
        var open = false;
        foreach (var part in text.Split(','))
        {
            if (open)
            {
                names[^1] += "," + part;
            }
            else
            {
                names.Add(part);
            }

            open = names[^1].TrimStart().StartsWith('"') && names[^1].Count(letter => letter == '"') % 2 == 1;
        }

        return
        [
            .. names.Select(name => name.Trim()).Where(name => name.Length > 0)
                .Select(name => name is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"") : name),
        ];
    }
}
