namespace Fleet.Prognostics.Preparation;

/// <summary>A life of the library, as observations. <paramref name="Signals"/> holds one row after another.</summary>
internal sealed record PreparedLife(LifeId Id, double[] Ages, double[] Signals, double[] Indicator, double End, bool Failed)
{
    public int Count => Ages.Length;

    /// <summary>One row after another, as the signals.</summary>
    public double[] Conditions { get; init; } = [];

    /// <inheritdoc cref="Life.Weight"/>
    public double Weight { get; init; } = 1;

    public Observation this[int reading]
    {
        get
        {
            var (width, conditions) = (Signals.Length / Ages.Length, Conditions.Length / Ages.Length);
            return new(Ages[reading], Signals.AsSpan(reading * width, width), Indicator[reading])
            {
                Conditions = Conditions.AsSpan(reading * conditions, conditions),
            };
        }
    }
}
