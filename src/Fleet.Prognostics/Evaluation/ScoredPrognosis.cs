namespace Fleet.Prognostics.Evaluation;

/// <summary>A prognosis that was made at some age of a life, beside what came true.</summary>
/// <param name="Life">The life that it was made for.</param>
/// <param name="Age">The age at the last reading that it saw.</param>
/// <param name="End">The age at which the life failed, or else up to which it is known to have worked.</param>
/// <param name="Remaining">What was predicted.</param>
internal sealed record ScoredPrognosis(LifeId Life, double Age, double End, RemainingLife Remaining)
{
    public bool Failed { get; init; } = true;

    /// <inheritdoc cref="Life.Weight"/>
    public double Weight { get; init; } = 1;

    /// <summary>The age at which it was asked for. The life was then known to work, though its last reading may be older.</summary>
    public double Asked { get; init; } = Age;

    /// <summary>Whether the <see cref="Truth"/> is known, and not just a least value.</summary>
    public bool IsKnown => Failed || End - Age >= Remaining.Distribution.Horizon;

    /// <summary>The true remaining life, cut at the horizon as the prognosis is.</summary>
    public double Truth => Math.Min(End - Age, Remaining.Distribution.Horizon ?? double.PositiveInfinity);

    /// <summary>Above 0 where the prognosis was late: it promised more life than there was.</summary>
    public double Error => Remaining.Rul - Truth;

    /// <summary>How far the truth lies outside the interval. Zero where the interval covers it.</summary>
    public double Miss => Math.Max(0, Math.Max(Remaining.Lower - Truth, Truth - Remaining.Upper));

    /// <summary>The chance that it gave of working on for this time after it was asked. Past its horizon it says no more.</summary>
    public double Survival(double ahead) => Remaining.Distribution.Survival(Asked - Age, ahead);

    /// <summary>
    /// Whether the truth is below a time, as 1 or 0. For a survivor that is open, and its own prognosis gives the chance, given that it
    /// lasted so long. So a prognosis that the life has outlived counts as wrong, and one that it has not yet tested counts as it claims.
    /// </summary>
    public double IsBelow(double time, bool orEqual)
    {
        var distribution = Remaining.Distribution;
        var outlived = distribution.Cumulative(Truth);
        return IsKnown ? (Truth < time || (orEqual && Truth == time) ? 1 : 0)
            : Truth >= time || outlived >= 1 ? 0
            : Math.Max((orEqual ? distribution.Cumulative(time) : distribution.CumulativeBefore(time)) - outlived, 0) / (1 - outlived);
    }

    /// <summary>The interval's width, plus its miss times 2 / (1 - confidence) (Gneiting and Raftery 2007).</summary>
    public double IntervalScore(double confidence) => Remaining.Upper - Remaining.Lower + (2 / (1 - confidence) * Miss);
}
