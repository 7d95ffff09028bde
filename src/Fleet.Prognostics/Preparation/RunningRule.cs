using System.Globalization;
using System.Text.RegularExpressions;
using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Numerics.Expressions;

namespace Fleet.Prognostics.Preparation;

/// <summary>
/// Says from a reading whether the asset runs. It is comparisons of expressions, joined by <c>and</c> and <c>or</c>, of which <c>and</c> binds
/// tighter. An expression alone holds where it is not 0.
/// </summary>
internal sealed partial class RunningRule
{
    private const string Subject = "rule for running";
    private const string Example = "Write it like speed > 100, or speed > 100 and load > 0.";

    private const string Runs = "true|yes|on|run|runs|running|operating|wahr|ja|ein|an|marche|en marcha";
    private const string Stands = "false|no|off|stop|stopped|idle|standby|down|shutdown|falsch|nein|aus|arrêt|parado";

    private static readonly Dictionary<string, double> States = new[] { Stands, Runs }.Index()
        .SelectMany(state => state.Item.Split('|'), (state, word) => KeyValuePair.Create(word, (double)state.Index))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>It holds where all of one row do.</summary>
    private readonly Func<ReadOnlyMemory<double>, bool?>[][] alternatives;

    private RunningRule(string text, string[] columns) => alternatives =
        [.. Split(WithNumbers(text), Or()).Parts.Select(all => Split(all, And()).Parts.Select(one => Compile(one, columns)).ToArray())];

    /// <summary>Null where the definition has none, or has no columns yet.</summary>
    /// <exception cref="FleetException">It is no rule over the definition's columns.</exception>
    public static RunningRule? Of(FleetDefinition definition) =>
        definition is { Running: { } text, Signals.Count: > 0 } ? new(text, definition.Columns) : null;

    /// <summary>Over these columns, of which it needs only its <see cref="InputsOf"/>.</summary>
    public static RunningRule Of(string text, string[] columns) => new(text, columns);

    /// <summary>1 for a word such as "on", and 0 for one such as "stopped". Null for any other.</summary>
    public static double? State(ReadOnlySpan<char> word) =>
        States.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(word, out var state) ? state : null;

    public static IEnumerable<Violation> Check(FleetDefinition definition)
    {
        try
        {
            _ = definition is { Running: { } text, Signals.Count: 0 } ? InputsOf(text) : Of(definition) as object;
            return [];
        }
        catch (FleetException error)
        {
            return [new("running", error.Message)];
        }
    }

    /// <summary>Of a definition whose signals are a guess. What says whether an asset runs is a condition, unless nothing else can show wear.</summary>
    public static FleetDefinition Completed(FleetDefinition definition)
    {
        var inputs = definition.Running is { } text ? InputsOf(text) : [];
        return definition.Signals.Except(inputs).ToList() is [_, ..] signals
            ? definition with { Signals = signals, Conditions = [.. definition.Conditions.Union(inputs)] }
            : definition;
    }

    /// <summary>The same rule with other names for its columns.</summary>
    /// <exception cref="FleetException">The text is no rule.</exception>
    public static string Rename(string text, Func<string, string> rename)
    {
        var (parts, signs) = Split(WithNumbers(text), AnySign());
        var renamed = parts.Select(part => Number(part) is null ? Expression.Rename(part, rename, Subject) : part).ToList();
        return string.Concat(renamed.Select((part, place) => place < signs.Count ? $"{part} {signs[place]} " : part));
    }

    /// <summary>Null where values that would decide it are missing.</summary>
    public bool? Holds(ReadOnlyMemory<double> values)
    {
        bool? any = false;
        foreach (var comparisons in alternatives)
        {
            bool? all = true;
            foreach (var comparison in comparisons)
            {
                all &= comparison(values);
            }

            any |= all;
        }

        return any;
    }

    /// <summary>The columns that a rule names.</summary>
    public static List<string> InputsOf(string text)
    {
        var inputs = new List<string>();
        Rename(text, name =>
        {
            inputs.Add(name);
            return name;
        });
        return inputs;
    }

    private static string WithNumbers(string text) => text.Length > Expression.MostLength ? text
        : ComparedWord().Replace(text, compared => State(compared.Groups["word"].ValueSpan) is { } state ? (state > 0 ? " 1" : " 0") : compared.Value);

    private static Func<ReadOnlyMemory<double>, bool?> Compile(string text, string[] columns)
    {
        var (parts, signs) = Split(text, Comparison());
        if (parts.Count > 2 || parts.TrueForAll(part => Number(part) is not null))
        {
            throw new FleetException($"The rule for running has '{text}', which does not compare a column with one value. {Example}");
        }

        var (left, right, sign) = (Side(parts[0], columns), Side(parts is [_, var second] ? second : "0", columns), signs is [var given] ? given : "!=");
        return values => (left(values) - right(values)) switch
        {
            double.NaN => null,
            > 0 => sign is ">" or ">=" or "!=" or "<>",
            < 0 => sign is "<" or "<=" or "!=" or "<>",
            _ => sign is "=" or "==" or ">=" or "<=",
        };
    }

    private static Func<ReadOnlyMemory<double>, double> Side(string text, string[] columns)
    {
        if (Number(text) is { } number)
        {
            return _ => number;
        }

        var steps = ExpressionParser.Parse(text, Subject);
        if (steps.Select(step => step.Column).FirstOrDefault(name => name is not null && !columns.Contains(name)) is { } absent)
        {
            throw new FleetException($"The rule for running names '{absent}', which is no signal or condition. Use: {string.Join(", ", columns)}.");
        }

        var expression = new Expression(steps, columns);
        return values => expression.Evaluate(values.Span);
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : null;

    /// <summary>At the signs that stand outside the names in brackets or quotes.</summary>
    private static (List<string> Parts, List<string> Signs) Split(string text, Regex sign)
    {
        if (text.Length > Expression.MostLength)
        {
            throw new FleetException($"The rule for running has {text.Length} characters. Shorten it to {Expression.MostLength}.");
        }

        var (parts, signs, start) = (new List<string>(), new List<string>(), 0);
        foreach (Match found in sign.Matches(MarkedName().Replace(text, name => new string('_', name.Length))))
        {
            parts.Add(text[start..found.Index].Trim());
            signs.Add(found.Value);
            start = found.Index + found.Length;
        }

        parts.Add(text[start..].Trim());
        return parts.Contains("") ? throw new FleetException($"The rule for running '{text}' lacks a value beside a sign. {Example}") : (parts, signs);
    }

    [GeneratedRegex("""\[(?>[^\]]|\]\])+\]|"[^"]+"|`[^`]+`""")]
    private static partial Regex MarkedName();

    [GeneratedRegex(@"(?<![\w.])or(?![\w.])|\|\|", RegexOptions.IgnoreCase)]
    private static partial Regex Or();

    [GeneratedRegex(@"(?<![\w.])and(?![\w.])|&&", RegexOptions.IgnoreCase)]
    private static partial Regex And();

    [GeneratedRegex("""(?<==|<>)\s*(['"]?)(?<word>\p{L}+)\1(?![\w.(])""")]
    private static partial Regex ComparedWord();

    [GeneratedRegex("[<>=!]=|<>|[<>=]")]
    private static partial Regex Comparison();

    [GeneratedRegex(@"(?<![\w.])(?:or|and)(?![\w.])|\|\||&&|[<>=!]=|<>|[<>=]", RegexOptions.IgnoreCase)]
    private static partial Regex AnySign();
}
