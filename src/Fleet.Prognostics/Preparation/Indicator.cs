using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Numerics.Expressions;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Preparation;

/// <summary>
/// The one number that says how worn an asset is: what the definition names, the only signal, or a health index.
/// </summary>
internal sealed class Indicator(FleetDefinition definition, HealthIndex? index)
{
    private readonly Expression? formula = index is null ? Formula(definition) : null;

    public bool IsLearned => index is not null;

    /// <summary>The indicator where it needs no learning: the definition's expression, or else its only signal.</summary>
    public static Expression? Formula(FleetDefinition definition) =>
        (definition.Indicator ?? (definition.Signals is [var only] ? only : null)) is { } text
            ? Expression.Compile(text, definition.Columns)
            : null;

    public static IEnumerable<Violation> Check(FleetDefinition definition)
    {
        // With no signals yet, any short text may turn out to be the name of one.
        if ((definition.Signals.Count > 0 || definition.Indicator?.Length > Expression.MostLength)
            && Fault(definition) is { } fault)
        {
            yield return new("indicator", fault);
        }

        if (definition is { Threshold: not null, Indicator: null, Signals.Count: > 1 })
        {
            yield return new("indicator", "There is a threshold and more than one signal. Name the indicator that it is for.");
        }
    }

    public static Indicator Fit(FleetDefinition definition, IReadOnlyList<Life> library, SignalScaler scaler) =>
        new(definition, definition is { Indicator: null, Signals.Count: not 1 } ? HealthIndex.Fit(library, scaler) : null);

    public static Indicator Read(RecordReader reader, FleetDefinition definition) =>
        new(definition, reader.ReadOptional(() => HealthIndex.Read(reader)));

    /// <summary>From a reading's raw values and its scaled signals. NaN where it cannot be computed.</summary>
    public double Compute(ReadOnlySpan<double> values, ReadOnlySpan<double> signals) =>
        index?.Compute(signals) ?? formula?.Evaluate(values) ?? double.NaN;

    public void Write(RecordWriter writer) => writer.WriteOptional(index, learned => learned.Write(writer));

    private static string? Fault(FleetDefinition definition)
    {
        try
        {
            Formula(definition);
            return null;
        }
        catch (FleetException error)
        {
            return error.Message;
        }
    }
}
