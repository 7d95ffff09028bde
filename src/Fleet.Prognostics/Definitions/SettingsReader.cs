using System.Globalization;

namespace Fleet.Prognostics.Definitions;

/// <summary>
/// Turns a definition's settings from text into typed values. A setting that is absent or wrong reads as null, and
/// <see cref="Problems"/> then names the wrong ones and those that nothing asked for.
/// </summary>
internal sealed class SettingsReader
{
    private readonly IReadOnlyDictionary<string, string> values;
    private readonly string prefix = "";
    private readonly HashSet<string> known = [];
    private readonly List<string> problems = [];

    public SettingsReader(IReadOnlyDictionary<string, string> values) => this.values = values;

    private SettingsReader(SettingsReader parent, string name)
    {
        values = parent.values;
        prefix = $"{parent.prefix}{name}.";
        known = parent.known;
        problems = parent.problems;
    }

    /// <summary>The full names of the settings that were asked for, in order.</summary>
    public IEnumerable<string> Known => known.Order(StringComparer.Ordinal);

    /// <summary>The settings whose names start with this one and a dot.</summary>
    public SettingsReader Section(string name) => new(this, name);

    public string? Text(string name)
    {
        known.Add(prefix + name);
        return values.GetValueOrDefault(prefix + name);
    }

    /// <summary>The items of a list, which may stand in square brackets as in a definition file.</summary>
    public static string[] Items(string list) => (list.Trim() is ['[', .. var inner, ']'] && !inner.Contains('[') ? inner : list)
        .Split(',', StringSplitOptions.TrimEntries);

    public string[]? Texts(string name) => Text(name) is { } list ? Items(list) : null;

    /// <summary>A finite number in a range, both ends included. Use <see cref="double.Epsilon"/> for "above 0".</summary>
    public double? Number(string name, double least = double.MinValue, double most = double.MaxValue)
    {
        if (Text(name) is not { } text)
        {
            return null;
        }

        if (Parse(text) is var number && number >= least && number <= most)
        {
            return number;
        }

        Refuse(name, $"a number{Range(least, most)}");
        return null;
    }

    public int? Integer(string name, int least, int most)
    {
        if (Text(name) is not { } text)
        {
            return null;
        }

        if (Parse(text) is var number && double.IsInteger(number) && number >= least && number <= most)
        {
            return (int)number;
        }

        Refuse(name, $"a whole number{Range(least, most)}");
        return null;
    }

    public double[]? Numbers(string name)
    {
        var numbers = Texts(name)?.Select(Parse).ToArray();
        if (numbers is null || numbers.All(double.IsFinite))
        {
            return numbers;
        }

        Refuse(name, "a list of numbers");
        return null;
    }

    public string? Choice(string name, params IReadOnlyCollection<string> choices)
    {
        var text = Text(name);
        if (text is null || choices.Contains(text))
        {
            return text;
        }

        Refuse(name, $"one of: {string.Join(", ", choices)}");
        return null;
    }

    public bool? Flag(string name) => Choice(name, "true", "false") is { } text ? text == "true" : null;

    /// <summary>Notes that a setting is not what it must be, such as "two numbers, the lesser first".</summary>
    public void Refuse(string name, string expected) =>
        problems.Add($"The setting {prefix}{name} is '{values.GetValueOrDefault(prefix + name)}', and must be {expected}.");

    public IEnumerable<string> Problems() =>
        problems.Distinct().Concat(values.Keys.Where(key => !known.Contains(key)).Order(StringComparer.Ordinal).Select(Unknown));

    private static double Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    private static string Range(double least, double most) => (least, most) switch
    {
        (double.MinValue, double.MaxValue) => "",
        (double.Epsilon, double.MaxValue) => " above 0",
        (double.Epsilon, _) => FormattableString.Invariant($" above 0 and at most {most}"),
        (_, double.MaxValue) => FormattableString.Invariant($" of at least {least}"),
        _ => FormattableString.Invariant($" from {least} to {most}"),
    };

    private string Unknown(string key)
    {
        var section = key.Split('.')[0] + ".";
        var siblings = Known.Where(name => name.StartsWith(section, StringComparison.Ordinal)).ToList();
        return siblings.Count > 0
            ? $"There is no setting {key}. Use one of: {string.Join(", ", siblings)}."
            : $"There is no setting {key}. A setting's name starts with that of its method, as in similarity.window.";
    }
}
