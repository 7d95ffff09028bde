namespace Fleet.Prognostics.Numerics.Expressions;

/// <summary>A column of an expression: its value, or where the sign is not 0, the logarithm of its size.</summary>
internal readonly record struct VectorInput(Operand Operand, int Sign = 0);

/// <summary>
/// Turns an expression into the passes of a <see cref="VectorProgram"/>. Products, powers and exponentials are worked as a sign and a sum of
/// logarithms, so that 1e-50 * stress^6 stays within a float, and a power law takes one logarithm. A root, a logarithm or a broken
/// power of a negative number is that of its size, so that a particle which noise has put just below 0 goes on.
/// </summary>
internal sealed class VectorCompiler(VectorProgram program, VectorInput[] inputs)
{
    private static readonly Operand Positive = Operand.Number(1);

    // A sum's value serves both its sign and its logarithm.
    private readonly Dictionary<ExpressionNode, Operand> values = new(ReferenceEqualityComparer.Instance);

    /// <summary>The logarithm of its absolute value.</summary>
    public Operand LogSize(ExpressionNode node) => node switch
    {
        { Column: >= 0 } when inputs[node.Column].Sign != 0 => inputs[node.Column].Operand,
        _ when node.Operation == Operation.Negate || node.Operation == Operation.Abs => LogSize(node.First!),
        _ when node.Operation == Operation.Multiply => program.Add(LogSize(node.First!), LogSize(node.Second!)),
        _ when node.Operation == Operation.Divide => program.Add(LogSize(node.First!), LogSize(node.Second!).Times(-1)),
        _ when node.Operation == Operation.Power => program.Multiply(LogSize(node.First!), Value(node.Second!)),
        _ when node.Operation == Operation.Sqrt => LogSize(node.First!).Times(0.5),
        _ when node.Operation == Operation.Exp => Value(node.First!),
        _ => program.LogSize(Value(node)),
    };

    /// <summary>Something that has its sign.</summary>
    public Operand Sign(ExpressionNode node) => node switch
    {
        { Column: >= 0 } when inputs[node.Column].Sign != 0 => Operand.Number(inputs[node.Column].Sign),
        _ when node.Operation == Operation.Negate => Sign(node.First!).Times(-1),
        _ when node.Operation == Operation.Multiply || node.Operation == Operation.Divide => SignOfProduct(Sign(node.First!), Sign(node.Second!)),
        _ when node.Operation == Operation.Power =>
            Value(node.Second!) is { Column: null, Shift: var power } && double.IsOddInteger(power) ? Sign(node.First!) : Positive,
        _ when node.Operation == Operation.Abs || node.Operation == Operation.Sqrt || node.Operation == Operation.Exp => Positive,
        _ => Value(node) is var value && value.Column is null ? program.WithSign(Positive, value) : value,
    };

    private Operand SignOfProduct(Operand first, Operand second) => first.Column is null ? program.WithSign(second, first) : program.WithSign(first, second);

    /// <summary>Whether a factor of it may be far too large or too small for a float.</summary>
    private bool IsLogarithmic(ExpressionNode node) => node.Operation == Operation.Multiply || node.Operation == Operation.Divide
        ? IsLogarithmic(node.First!) || IsLogarithmic(node.Second!)
        : node.Operation == Operation.Power || node.Operation == Operation.Sqrt || node.Operation == Operation.Exp
            || (node.Column >= 0 && inputs[node.Column].Sign != 0);

    private Operand Value(ExpressionNode node) => values.TryGetValue(node, out var known) ? known : values[node] = node switch
    {
        _ when IsLogarithmic(node) => program.WithSign(program.Exponential(LogSize(node)), Sign(node)),
        { Column: >= 0 } => inputs[node.Column].Operand,
        { Operation: null } => Operand.Number(node.Number),
        _ when node.Operation == Operation.Log => LogSize(node.First!),
        _ when node.Operation == Operation.Log10 => LogSize(node.First!).Times(1 / Math.Log(10)),
        _ => Apply(node.Operation, Value(node.First!), Value(node.Second ?? node.First!)),
    };

    private Operand Apply(Operation operation, Operand first, Operand second) =>
        operation == Operation.Negate ? first.Times(-1)
        : operation == Operation.Add ? program.Add(first, second)
        : operation == Operation.Subtract ? program.Add(first, second.Times(-1))
        : operation == Operation.Multiply ? program.Multiply(first, second)
        : operation == Operation.Divide ? program.Divide(first, second)
        : operation == Operation.Abs ? program.WithSign(first, first)
        : operation == Operation.Min ? program.Min(first, second)
        : operation == Operation.Max ? program.Max(first, second)
        : program.Slowly(operation, first, second);
}
