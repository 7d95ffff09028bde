using static System.FormattableString;

namespace Fleet.Prognostics.Methods.Loads;

/// <summary>How an asset is to be run from its last reading on.</summary>
/// <param name="Phases">Each duty with the time after which it starts, in rising order from 0.</param>
internal sealed record FutureLoad((double After, Duty Duty)[] Phases)
{
    /// <summary>The present duty, changed by each assumption in its turn.</summary>
    public static FutureLoad Of(Duty present, IEnumerable<(int Condition, double Value, double After)> assumptions)
    {
        List<(double After, Duty Duty)> phases = [(0, present)];
        foreach (var (condition, value, after) in assumptions.OrderBy(assumption => assumption.After))
        {
            var duty = phases[^1].Duty.With(condition, value);
            phases.RemoveAll(phase => phase.After == after);
            phases.Add((after, duty));
        }

        return new([.. phases]);
    }

    /// <summary>Infinite for the last.</summary>
    public double LengthOf(int phase) => phase + 1 < Phases.Length ? Phases[phase + 1].After - Phases[phase].After : double.PositiveInfinity;

    /// <summary>As assumptions are written, such as <c>load=100; load=80@30</c>.</summary>
    public string Describe(IReadOnlyList<string> names) => string.Join("; ",
        from phase in Phases.Index()
        from condition in names.Index()
        let text = Describe(phase.Item.Duty, condition.Index)
        where phase.Index == 0 || text != Describe(Phases[phase.Index - 1].Duty, condition.Index)
        select Invariant($"{condition.Item}={text}") + (phase.Index == 0 ? "" : Invariant($"@{phase.Item.After:G9}")));

    private static string Describe(Duty duty, int condition) =>
        double.IsNaN(duty.Means[condition]) ? "unknown"
        : duty.IsSteady(condition) ? Invariant($"{duty.Means[condition]:G9}")
        : $"{Digits.Few(duty.Means[condition])} on average";
}
