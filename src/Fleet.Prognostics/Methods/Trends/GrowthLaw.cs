namespace Fleet.Prognostics.Methods.Trends;

/// <summary>
/// The law dw/dt = c (1 + stretch w)^power of wear w, in integral form. <i>Progress</i> is the share of the time from wear 0
/// to wear 1 that has passed, so it rises in a straight line. Power 0 is linear growth and 1 is exponential. With
/// 1 + stretch w as the crack's depth over its first depth, it is the Paris-Erdogan law of m = 2 power.
/// Outside wear 0 to 1 it goes on along its tangent.
/// </summary>
/// <param name="stretch">Above -1, and not 0.</param>
/// <param name="power">Any number.</param>
internal sealed class GrowthLaw(double stretch, double power)
{
    private readonly double whole = Integral(Math.Log(1 + stretch), power);

    public static GrowthLaw Linear { get; } = new(1, 0);

    public double Stretch => stretch;

    /// <summary>For a law through the origin, the progress at age 0. Null where the line may start anywhere.</summary>
    public double? ProgressWhenNew { get; init; }

    /// <summary>The progress at this wear, and its derivative by wear.</summary>
    public (double Progress, double Slope) Tangent(double wear)
    {
        if (power == 0)
        {
            return (wear, 1);
        }

        var inside = Math.Clamp(wear, 0, 1);
        var size = 1 + (stretch * inside);
        var integral = Integral(Math.Log(size), power);
        var slope = stretch * (1 + ((1 - power) * integral)) / size / whole;
        slope = slope > 1e-9 ? slope : stretch * Math.Pow(size, -power) / whole;
        return ((integral / whole) + (slope * (wear - inside)), slope);
    }

    /// <summary>The wear at this progress.</summary>
    public double Wear(double progress)
    {
        var inside = Math.Clamp(progress, 0, 1);
        var size = power == 1 ? Math.Exp(inside * whole) : Math.Pow(1 + ((1 - power) * inside * whole), 1 / (1 - power));
        var wear = Math.Clamp((size - 1) / stretch, 0, 1);
        return wear + ((progress - inside) / Tangent(wear).Slope);
    }

    /// <summary>
    /// The law as |dx/dt| = coefficient |x - origin|^(exponent / 2) of the indicator x, for a rate of progress.
    /// </summary>
    public IEnumerable<Figure> Describe(WearPath path, double rate)
    {
        var offset = path.Span / stretch;
        yield return new("law.exponent", 2 * power);
        yield return new("law.origin", power == 0 ? 0 : path.Start - offset);
        yield return new("law.coefficient", Math.Abs(path.Span) * rate / Tangent(0).Slope / Math.Pow(Math.Abs(offset), power));
    }

    /// <summary>
    /// The integral of s^-power from 1 to a size. It is the logarithm at power 1, where the general form is 0/0.
    /// </summary>
    private static double Integral(double logSize, double power) =>
        power == 1 ? logSize : (Math.Exp((1 - power) * logSize) - 1) / (1 - power);
}
