namespace Fleet.Prognostics.Methods.Laws;

/// <summary>
/// A law of degradation: how fast the damage x grows. Rates are logarithms, so that a product of very large and very small
/// constants stays within a float. A law never runs backwards: where its formula is not positive, the rate is next to nothing.
/// </summary>
internal interface ILaw
{
    /// <summary>Its name in definitions, and the section that holds its parameters.</summary>
    string Name { get; }

    /// <summary>Whether it is a power of the damage, which must then stay above zero.</summary>
    bool NeedsPositiveDamage => false;

    /// <summary>Whether its rate is the same at any damage, so that the damage may be counted from anywhere.</summary>
    bool IsSteady => false;

    /// <summary>Its parameters. The first sets how fast the law runs.</summary>
    IReadOnlyList<LawParameter> Parameters { get; }

    /// <summary>The logarithm of dx/dt, from a value for each of the <see cref="Parameters"/>.</summary>
    double LogRate(double damage, ReadOnlySpan<double> values);

    /// <summary>The same for each particle, from a column for each of the <see cref="Parameters"/>.</summary>
    void LogRates(ReadOnlySpan<Floats> damage, Floats[][] values, Span<Floats> logRates);

    /// <summary>What fills the log rates from the present damage, given the age in the middle of a stride. The values do not change meanwhile.</summary>
    Action<double> Bind(Floats[] damage, Floats[][] values, Floats[] logRates) => _ => LogRates(damage, values, logRates);

    /// <summary>How long a stride from this age is, for a law whose rate changes with the load. Null where its own steps serve.</summary>
    double? StrideFrom(double age) => null;
}

/// <summary>A constant of a law.</summary>
/// <param name="Name">Its name in definitions.</param>
/// <param name="Vague">What to believe where the definition is silent, given the damage at failure.</param>
internal sealed record LawParameter(string Name, Func<double, Prior> Vague)
{
    /// <summary>Whether it is positive, and the law takes its logarithm in place of its value.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>Whether the law is fully stated without it, as its vague prior is one natural value.</summary>
    public bool IsOptional { get; init; }

    /// <summary>The first parameter of a law. Unstated it is 1, and a fitted factor on the whole rate takes its place.</summary>
    public static LawParameter Pace(string name, bool logarithmic) =>
        new(name, _ => new(logarithmic ? 0 : 1, 0, logarithmic)) { IsLogarithmic = logarithmic };

    public static LawParameter Optional(string name, double value) => new(name, _ => new(value, 0)) { IsOptional = true };

    /// <summary>What the law takes, from a point on the scale of a prior.</summary>
    public double ForLaw(Prior prior, double point) => IsLogarithmic ? point : prior.Natural(point);
}
