using System.Globalization;
using System.Text.RegularExpressions;

namespace Fleet.Prognostics.Numerics.Expressions;

/// <summary>Recursive descent from text to postfix steps. A power binds tighter than a sign, and groups to the right.</summary>
internal sealed partial class ExpressionParser
{
    private readonly string text;
    private readonly string subject;
    private readonly List<Step> steps = [];
    private int position;
    private int depth;

    private ExpressionParser(string text, string subject) => (this.text, this.subject) = (text, subject);

    /// <param name="text">The expression.</param>
    /// <param name="subject">What an error calls it.</param>
    /// <exception cref="FleetException">The text is no expression, or is past a limit.</exception>
    public static List<Step> Parse(string text, string subject)
    {
        if (text.Length > Expression.MostLength)
        {
            throw new FleetException($"The {subject} has {text.Length} characters. Shorten it to {Expression.MostLength}.");
        }

        var parser = new ExpressionParser(text, subject);
        parser.Sum();
        if (parser.position < text.Length)
        {
            throw parser.Expected("one of + - * / ^. Put a name with spaces or signs in square brackets");
        }

        return parser.steps;
    }

    /// <summary>A column's name as it stands in an expression.</summary>
    public static string Spell(string name) =>
        PlainName().Match(name) is { Success: true } match && match.Length == name.Length ? name : $"[{name.Replace("]", "]]")}]";

    [GeneratedRegex(@"\G[\p{L}_][\w.]*")]
    private static partial Regex PlainName();

    [GeneratedRegex(@"\G(?:\[(?<name>(?>[^\]]|\]\])+)\]|""(?<name>[^""]+)""|`(?<name>[^`]+)`|\$(?<name>[0-9]+))")]
    private static partial Regex MarkedName();

    [GeneratedRegex(@"\G(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")]
    private static partial Regex Number();

    private void Sum()
    {
        Product();
        while ((Take("+") ? Operation.Add : Take("-") ? Operation.Subtract : null) is { } operation)
        {
            Product();
            Emit(operation);
        }
    }

    private void Product()
    {
        Signed();
        while ((Take("*") ? Operation.Multiply : Take("/") ? Operation.Divide : null) is { } operation)
        {
            Signed();
            Emit(operation);
        }
    }

    private void Signed()
    {
        if (depth++ > Expression.MostDepth)
        {
            throw new FleetException($"The {subject} is nested more than {Expression.MostDepth} deep. Write it more simply.");
        }

        if (Take("-"))
        {
            Signed();
            Emit(Operation.Negate);
        }
        else
        {
            Take("+");
            Value();
            if (Take("^") || Take("**"))
            {
                Signed();
                Emit(Operation.Power);
            }
        }

        depth--;
    }

    private void Value()
    {
        if (Take("("))
        {
            Sum();
            Close();
        }
        else if (Take(Number()) is { } number)
        {
            steps.Add(new() { Number = double.Parse(number.ValueSpan, CultureInfo.InvariantCulture) });
        }
        else if (Take(MarkedName()) is { } marked)
        {
            var name = marked.Groups["name"].Value;
            Emit(marked.Value[0] == '[' ? name.Replace("]]", "]") : name, marked);
        }
        else
        {
            var name = Take(PlainName()) ?? throw Expected("a number, a column or a function");
            if (Take("("))
            {
                Call(name.Value);
            }
            else
            {
                Emit(name.Value, name);
            }
        }
    }

    private void Call(string name)
    {
        var function = Operation.Functions.GetValueOrDefault(name) ?? throw new FleetException(
            $"The {subject} calls '{name}', which is no function. Use one of: {string.Join(", ", Operation.Functions.Keys)}. "
            + "Put a column's name in square brackets if it holds round ones.");
        var count = 0;
        do
        {
            Sum();
            if (++count > 1 || function.Unary is not null)
            {
                Emit(function);
            }
        }
        while (Take(","));
        Close();

        var (fits, needed) = function.Unary is not null ? (count == 1, "one value")
            : function == Operation.Power ? (count == 2, "two values")
            : (count >= 2, "two or more values");
        if (!fits)
        {
            throw new FleetException($"The {subject} gives {count} to {name}, which takes {needed}. Write numbers with a point.");
        }

        if (name.Equals("mean", StringComparison.OrdinalIgnoreCase))
        {
            steps.Add(new() { Number = count });
            Emit(Operation.Divide);
        }
    }

    private void Close()
    {
        if (!Take(")"))
        {
            throw Expected("')'");
        }
    }

    private void Emit(Operation operation) => steps.Add(new() { Operation = operation });

    private void Emit(string column, Match source) =>
        steps.Add(new() { Column = column, Source = source.Index..(source.Index + source.Length) });

    private bool Take(string sign)
    {
        position = text.Length - text.AsSpan(position).TrimStart().Length;
        var found = text.AsSpan(position).StartsWith(sign, StringComparison.Ordinal);
        position += found ? sign.Length : 0;
        return found;
    }

    private Match? Take(Regex pattern)
    {
        var match = pattern.Match(text, position);
        position += match.Length;
        return match.Success ? match : null;
    }

    private FleetException Expected(string what) =>
        new($"The {subject} '{text}' cannot be read at character {position + 1}, where it needs {what}.");
}
