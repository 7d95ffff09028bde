namespace Fleet.Prognostics.Histories;

/// <summary>
/// A place on an asset's clock: the value of its usage counter, or seconds since 1970 UTC. It is no age, which is a plain number in
/// the fleet's time unit, counted from the start of a life.
/// </summary>
internal readonly record struct ClockTime(double Value) : IComparable<ClockTime>
{
    public static ClockTime BeforeAll { get; } = new(double.NegativeInfinity);

    public static ClockTime AfterAll { get; } = new(double.PositiveInfinity);

    public bool IsFinite => double.IsFinite(Value);

    public static bool operator <(ClockTime first, ClockTime second) => first.Value < second.Value;

    public static bool operator >(ClockTime first, ClockTime second) => first.Value > second.Value;

    public static bool operator <=(ClockTime first, ClockTime second) => first.Value <= second.Value;

    public static bool operator >=(ClockTime first, ClockTime second) => first.Value >= second.Value;

    public static ClockTime Earlier(ClockTime first, ClockTime second) => new(Math.Min(first.Value, second.Value));

    public static ClockTime Later(ClockTime first, ClockTime second) => new(Math.Max(first.Value, second.Value));

    /// <summary>The age at this time of a life that began at another.</summary>
    public double AgeSince(ClockTime start, FleetDefinition definition) => (Value - start.Value) / definition.TimePerUnit;

    public int CompareTo(ClockTime other) => Value.CompareTo(other.Value);

    public override string ToString() => FormattableString.Invariant($"{Value}");
}

/// <summary>A reading as it was taken, at a time on its asset's clock. Within a life it becomes a <see cref="Reading"/>, at an age.</summary>
internal readonly record struct TimedReading(ClockTime Time, ReadOnlyMemory<double> Values = default);
