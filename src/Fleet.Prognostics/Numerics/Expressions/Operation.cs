namespace Fleet.Prognostics.Numerics.Expressions;

/// <summary>All that an expression can do: a function of one value, or of two.</summary>
internal sealed record Operation(Func<double, double>? Unary = null, Func<double, double, double>? Binary = null)
{
    public static Operation Negate { get; } = new(value => -value);

    public static Operation Add { get; } = new(Binary: (first, second) => first + second);

    public static Operation Subtract { get; } = new(Binary: (first, second) => first - second);

    public static Operation Multiply { get; } = new(Binary: (first, second) => first * second);

    public static Operation Divide { get; } = new(Binary: (first, second) => first / second);

    public static Operation Power { get; } = new(Binary: Math.Pow);

    /// <summary>Those of two values, apart from pow, take any greater number too.</summary>
    public static IReadOnlyDictionary<string, Operation> Functions { get; } =
        new Dictionary<string, Operation>(StringComparer.OrdinalIgnoreCase)
        {
            ["abs"] = new(Math.Abs),
            ["sqrt"] = new(Math.Sqrt),
            ["exp"] = new(Math.Exp),
            ["ln"] = new(Math.Log),
            ["log"] = new(Math.Log),
            ["log10"] = new(Math.Log10),
            ["sin"] = new(Math.Sin),
            ["cos"] = new(Math.Cos),
            ["tan"] = new(Math.Tan),
            ["pow"] = Power,
            ["min"] = new(Binary: Math.Min),
            ["max"] = new(Binary: Math.Max),
            ["hypot"] = new(Binary: double.Hypot),
            ["sum"] = Add,
            ["mean"] = Add,
        };
}
