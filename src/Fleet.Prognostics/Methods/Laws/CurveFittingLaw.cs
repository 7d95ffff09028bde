using System.Runtime.CompilerServices;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.Laws;

/// <summary>
/// dx/dt = 1 / (b1 x^m + b2), which speeds up where m is negative (Nguyen, Liu and Zio 2019, eq. 10; their eq. 11 has a stray
/// factor). Past the pole, where the divisor is not positive, the damage runs away.
/// </summary>
internal sealed class CurveFittingLaw : ILaw
{
    public string Name => "curve-fitting";

    public bool NeedsPositiveDamage => true;

    public IReadOnlyList<LawParameter> Parameters { get; } =
    [
        LawParameter.Pace("b1", logarithmic: true),
        new("b2", failure => new(0, 0.5 / failure)),
        new("exponent", _ => new(-1, 1)),
    ];

    public double LogRate(double damage, ReadOnlySpan<double> values) =>
        -Math.Log(Math.Max(Math.Exp(values[0] + (values[2] * Math.Log(Math.Max(damage, Tiny)))) + values[1], Tiny));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogRates(ReadOnlySpan<Floats> damage, Floats[][] values, Span<Floats> logRates)
    {
        var (logFactor, constant, exponent) = (values[0], values[1], values[2]);
        for (var block = 0; block < damage.Length; block++)
        {
            logRates[block] = -Log(Exp(logFactor[block] + (exponent[block] * Log(damage[block]))) + constant[block]);
        }
    }
}
