namespace Fleet.Prognostics.Preparation;

/// <summary>One reading as the methods see it. Its span is valid only during the call that it is passed to.</summary>
internal readonly ref struct Observation(double age, ReadOnlySpan<double> signals, double indicator)
{
    public double Age { get; } = age;

    /// <summary>The signals that move in the library, as z-scores within their operating regime. NaN where missing.</summary>
    public ReadOnlySpan<double> Signals { get; } = signals;

    /// <summary>The indicator in its own unit, rising or falling. NaN where it cannot be computed.</summary>
    public double Indicator { get; } = indicator;

    /// <summary>How the asset is run, in the conditions' own units. NaN where missing.</summary>
    public ReadOnlySpan<double> Conditions { get; init; }

    /// <summary>The same values at another age.</summary>
    public Observation At(double age) => new(age, Signals, Indicator) { Conditions = Conditions };
}
