using System.Globalization;
using Fleet.Files.Formats;
using Fleet.Prognostics;

namespace Fleet.Files.Definitions;

/// <summary>A definition as flags and definition files give it: text under the names of the flags.</summary>
internal sealed class DefinitionText
{
    /// <summary>The fields of a definition, apart from the options for reading and the method settings.</summary>
    public static IReadOnlyList<ReadOption> Fields { get; } =
    [
        new("signals", "A,B", "The measured columns. Default: every other numeric column."),
        new("conditions", "A,B", "Columns that describe how the asset is run, not how worn it is."),
        new("indicator", "EXPR", "What shows wear, such as 'dp / flow^2'. Default: the only signal, or a health index."),
        new("threshold", "V", "The indicator's value at failure."),
        new("direction", "rising|falling", "How the indicator nears the threshold. Default: from the data."),
        new("method", "NAME", "The method. Default: auto."),
        new("horizon", "T", "Look no further ahead than this."),
        new("confidence", "P", "Of the interval from lower to upper. Default: 0.9."),
        new("risk", "P", "The accepted chance of failure before the safe life. Default: 0.1."),
        new("time-unit", "UNIT", "For timestamps: seconds, minutes, hours, days (the default) or weeks. For usage: any label."),
        new("stale-after", "T", "How long an asset may be silent before it is stale. It needs timestamps or a usage rate."),
        new("usage-rate", "R", "Where time is usage, how much of it passes in a day. It turns remaining lives into dates."),
        new("planned-cost", "C", "The cost of a replacement before failure."),
        new("failure-cost", "C", "The cost of a failure, with the replacement that follows."),
    ];

    public Dictionary<string, string> Values { get; } = [];

    /// <summary>Method settings, by dotted name.</summary>
    public Dictionary<string, string> Settings { get; } = [];

    /// <summary>Names with commas between them. A name that holds a comma stands in double quotes.</summary>
    public static string JoinNames(IEnumerable<string> names) =>
        string.Join(',', names.Select(name => name.AsSpan().ContainsAny(',', '"') ? $"\"{name.Replace("\"", "\"\"")}\"" : name));

    public static List<string> SplitNames(string text)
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

    /// <summary>Everything that differs from the defaults.</summary>
    public static DefinitionText Of(FleetDefinition definition, ReadOptions options)
    {
        var text = new DefinitionText();
        var defaults = Spell(new());
        foreach (var (name, value) in options.ToMap().Concat(Spell(definition).Except(defaults)))
        {
            text.Values[name] = value;
        }

        foreach (var (name, value) in definition.Settings.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            text.Settings[name] = value;
        }

        return text;
    }

    public ReadOptions ToReadOptions() =>
        ReadOptions.FromMap(Values.Where(pair => ReadOptions.All.Any(option => option.Name == pair.Key)));

    /// <summary>
    /// The given definition with these fields in place of its own. Its columns are still as the user typed them.
    /// </summary>
    /// <exception cref="FleetException">A field is not of its type.</exception>
    public FleetDefinition ApplyTo(FleetDefinition basis) => basis with
    {
        Signals = Names("signals") ?? basis.Signals,
        Conditions = Names("conditions") ?? basis.Conditions,
        Indicator = Values.GetValueOrDefault("indicator") ?? basis.Indicator,
        Threshold = Number("threshold") ?? basis.Threshold,
        Direction = Values.GetValueOrDefault("direction") switch
        {
            null => basis.Direction,
            "rising" => Direction.Rising,
            "falling" => Direction.Falling,
            var other => throw new FleetException($"The direction is {Wording.Quote(other)}, and must be rising or falling."),
        },
        Method = Values.GetValueOrDefault("method") ?? basis.Method,
        Horizon = Number("horizon") ?? basis.Horizon,
        Confidence = Number("confidence") ?? basis.Confidence,
        Risk = Number("risk") ?? basis.Risk,
        TimeUnit = Values.GetValueOrDefault("time-unit") ?? basis.TimeUnit,
        StaleAfter = Number("stale-after") ?? basis.StaleAfter,
        UsageRate = Number("usage-rate") ?? basis.UsageRate,
        PlannedCost = Number("planned-cost") ?? basis.PlannedCost,
        FailureCost = Number("failure-cost") ?? basis.FailureCost,
        Settings = basis.Settings.ExceptBy(Settings.Keys, pair => pair.Key).Concat(Settings).ToDictionary(),
    };

    private static Dictionary<string, string> Spell(FleetDefinition definition) => new()
    {
        ["signals"] = JoinNames(definition.Signals),
        ["conditions"] = JoinNames(definition.Conditions),
        ["indicator"] = $"{definition.Indicator}",
        ["threshold"] = FormattableString.Invariant($"{definition.Threshold}"),
        ["direction"] = $"{definition.Direction}".ToLowerInvariant(),
        ["method"] = definition.Method,
        ["horizon"] = FormattableString.Invariant($"{definition.Horizon}"),
        ["confidence"] = FormattableString.Invariant($"{definition.Confidence}"),
        ["risk"] = FormattableString.Invariant($"{definition.Risk}"),
        ["time-unit"] = $"{definition.TimeUnit}",
        ["stale-after"] = FormattableString.Invariant($"{definition.StaleAfter}"),
        ["usage-rate"] = FormattableString.Invariant($"{definition.UsageRate}"),
        ["planned-cost"] = FormattableString.Invariant($"{definition.PlannedCost}"),
        ["failure-cost"] = FormattableString.Invariant($"{definition.FailureCost}"),
    };

    private List<string>? Names(string field) => Values.TryGetValue(field, out var text) ? SplitNames(text) : null;

    private double? Number(string field) =>
        !Values.TryGetValue(field, out var text) ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : throw new FleetException(
            $"The {field} is {Wording.Quote(text)}, and must be a number with a decimal point, such as 0.5.");
}
