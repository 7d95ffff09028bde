namespace Fleet.Prognostics.Methods.Laws;

/// <summary>A normal belief about a number, or about its logarithm. With no spread, the number is known.</summary>
internal readonly record struct Prior(double Mean, double Spread, bool IsLogarithmic = false)
{
    /// <summary>Whether the logarithm is that of minus the number.</summary>
    public bool IsNegative { get; init; }

    /// <summary>The log-normal belief that has this mean and standard deviation.</summary>
    public static Prior Positive(double mean, double spread)
    {
        var variance = Math.Log(1 + Math.Pow(spread / mean, 2));
        return new(Math.Log(mean) - (variance / 2), Math.Sqrt(variance), IsLogarithmic: true);
    }

    /// <summary>A positive number that is known only to within a factor of about ten.</summary>
    public static Prior Around(double median) => new(Math.Log(median), 2.5, IsLogarithmic: true);

    /// <summary>The places of those that are not known.</summary>
    public static int[] Free(Prior[] priors) => [.. Enumerable.Range(0, priors.Length).Where(index => priors[index].Spread > 0)];

    /// <summary>The number that a point on this prior's scale stands for.</summary>
    public double Natural(double point) => IsLogarithmic ? (IsNegative ? -1 : 1) * Math.Exp(point) : point;
}
