namespace Fleet.Prognostics.Numerics.Expressions;

/// <summary>
/// Arithmetic over the columns of a reading. It can name numbers, columns and the functions of <see cref="Operation"/>, and
/// nothing else, so no text can make it run other code.
/// </summary>
internal sealed class Expression
{
    public const int MostLength = 1000;
    public const int MostDepth = 32;

    private readonly Step[] steps;
    private readonly int[] columnOfStep;

    public Expression(List<Step> steps, string[] columns)
    {
        this.steps = [.. steps];
        columnOfStep = [.. steps.Select(step => step.Column is { } name ? Find(name, columns) : -1)];
        Inputs = [.. columnOfStep.Where(column => column >= 0).Distinct()];
    }

    /// <summary>The columns that it reads.</summary>
    public IReadOnlyList<int> Inputs { get; }

    /// <summary>The last step, with those that it rests on.</summary>
    public ExpressionNode Tree()
    {
        var stack = new Stack<ExpressionNode>();
        foreach (var (step, column) in steps.Zip(columnOfStep))
        {
            var second = step.Operation?.Binary is null ? null : stack.Pop();
            stack.Push(new(step.Operation, step.Operation is null ? null : stack.Pop(), second, column, step.Number));
        }

        return stack.Pop();
    }

    /// <summary>A text that is a column's whole name means that column, whatever signs it holds.</summary>
    /// <exception cref="FleetException">The text is no expression over these columns.</exception>
    public static Expression Compile(string text, string[] columns) =>
        new(columns.Contains(text) ? [new Step { Column = text }] : OverColumns(text), columns);

    /// <summary>The same expression with other names for its columns.</summary>
    /// <exception cref="FleetException">The text is no expression.</exception>
    public static string Rename(string text, Func<string, string> rename, string? subject = null)
    {
        foreach (var step in (subject is null ? OverColumns(text) : ExpressionParser.Parse(text, subject)).OrderByDescending(step => step.Source.Start.Value))
        {
            if (step.Column is { } old && rename(old) is var name && name != old)
            {
                text = text[..step.Source.Start] + ExpressionParser.Spell(name) + text[step.Source.End..];
            }
        }

        return text;
    }

    /// <summary>NaN where an input is missing, or where any step of the way has no finite value.</summary>
    public double Evaluate(ReadOnlySpan<double> values)
    {
        var stack = StackSpace.Holds(steps.Length) ? stackalloc double[steps.Length] : new double[steps.Length];
        var top = -1;
        for (var index = 0; index < steps.Length; index++)
        {
            var step = steps[index];
            var value = step.Operation switch
            {
                { Unary: { } unary } => unary(stack[top--]),
                { Binary: { } binary } => binary(stack[(top -= 2) + 1], stack[top + 2]),
                _ => step.Column is null ? step.Number : values[columnOfStep[index]],
            };
            if (!double.IsFinite(value))
            {
                return double.NaN;
            }

            stack[++top] = value;
        }

        return stack[0];
    }

    private static List<Step> OverColumns(string text) =>
        ExpressionParser.Parse(text, "indicator") is var steps && steps.Exists(step => step.Column is not null)
            ? steps
            : throw new FleetException($"The indicator '{text}' names no column. Name one, or give its position as in $3.");

    private static int Find(string name, string[] columns) =>
        Array.IndexOf(columns, name) is >= 0 and var column
            ? column
            : throw new FleetException(
                $"The indicator names '{name}', which is not a signal. Use: {string.Join(", ", columns)}.");
}

/// <summary>One step in postfix order: an operation, or else a column, or else a number.</summary>
internal readonly record struct Step(Operation? Operation, string? Column, Range Source, double Number);

/// <summary>An operation on one or two others, or else the column of this index, or else a number.</summary>
internal sealed record ExpressionNode(Operation? Operation, ExpressionNode? First, ExpressionNode? Second, int Column, double Number);
