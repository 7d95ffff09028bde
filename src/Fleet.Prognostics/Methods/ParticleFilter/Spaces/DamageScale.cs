using Fleet.Prognostics.Methods.Laws;

namespace Fleet.Prognostics.Methods.ParticleFilter.Spaces;

/// <summary>Turns an indicator, rising or falling, into the damage that a law speaks of, which always rises.</summary>
/// <param name="Origin">The indicator at no damage.</param>
/// <param name="Unit">The change of the indicator for one unit of damage. Negative where it falls.</param>
internal readonly record struct DamageScale(double Origin, double Unit)
{
    /// <summary>Where zero is no natural origin, the origin lies this share of the way to failure behind the start.</summary>
    private const double Setback = 0.05;

    /// <summary>
    /// A law with stated parameters counts damage in the indicator's unit, from zero if it rises and from the start if it falls.
    /// Any other counts it as a share of the way to the threshold, so that the indicator's scale changes nothing.
    /// </summary>
    public static DamageScale For(FilterSettings settings, ILaw law, double start, double threshold, int sign) =>
        For(settings, settings.Mentions(law), law.IsSteady, start, threshold, sign);

    /// <summary>Damage as a share of the way to the threshold.</summary>
    public static DamageScale Shares(FilterSettings settings, double start, double threshold, int sign) =>
        For(settings, stated: false, steady: false, start, threshold, sign);

    public double Damage(double indicator) => (indicator - Origin) / Unit;

    public double Indicator(double damage) => Origin + (Unit * damage);

    private static DamageScale For(FilterSettings settings, bool stated, bool steady, double start, double threshold, int sign)
    {
        var way = sign * Math.Max(Math.Abs(threshold - start), Math.Max(1e-9 * Math.Abs(threshold), 1e-100));
        var fromZero = sign > 0 && threshold > 0 && (stated || start / threshold is > -Setback and < 0.9);

        // A step would be lost in a float that holds a large offset, and a steady law is the same without it.
        var zero = stated && steady ? Math.Max(threshold - (2 * way), 0) : 0;
        var origin = settings.Origin ?? (fromZero ? zero : threshold - (way * (stated ? 1 : 1 + Setback)));
        if (sign * (threshold - origin) <= 0)
        {
            origin = threshold - way;
        }

        return new(origin, stated ? sign : threshold - origin);
    }
}
