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

    public static Operation Abs { get; } = new(Math.Abs);

    public static Operation Sqrt { get; } = new(Math.Sqrt);

    public static Operation Exp { get; } = new(Math.Exp);

    public static Operation Log { get; } = new(Math.Log);

    public static Operation Log10 { get; } = new(Math.Log10);

    public static Operation Min { get; } = new(Binary: Math.Min);

    public static Operation Max { get; } = new(Binary: Math.Max);

    /// <summary>Those of two values, apart from pow, take any greater number too.</summary>
    public static IReadOnlyDictionary<string, Operation> Functions { get; } =
        new Dictionary<string, Operation>(StringComparer.OrdinalIgnoreCase)
        {
            ["abs"] = Abs,
            ["sqrt"] = Sqrt,
            ["exp"] = Exp,
            ["ln"] = Log,
            ["log"] = Log,
            ["log10"] = Log10,
            ["sin"] = new(Math.Sin),
            ["cos"] = new(Math.Cos),
            ["tan"] = new(Math.Tan),
            ["pow"] = Power,
            ["min"] = Min,
            ["max"] = Max,
            ["hypot"] = new(Binary: double.Hypot),
            ["sum"] = Add,
            ["mean"] = Add,
        };
}
