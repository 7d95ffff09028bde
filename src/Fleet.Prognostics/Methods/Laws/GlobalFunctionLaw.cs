using System.Runtime.CompilerServices;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.Laws;

/// <summary>
/// The Paris-Erdogan law with a geometric factor: dx/dt = C (h Δσ √(π x))^m, where h = α0 + α1 s + α2 s² + α3 s³ and s is x over
/// the width of the specimen (Nguyen, Liu and Zio 2019, eqs. 7 to 9).
/// </summary>
internal sealed class GlobalFunctionLaw : ILaw
{
    public string Name => "global-function";

    public bool NeedsPositiveDamage => true;

    public IReadOnlyList<LawParameter> Parameters { get; } =
    [
        .. new ParisLaw().Parameters,
        LawParameter.Optional("alpha0", 1),
        new("alpha1", _ => new(0, 1)),
        new("alpha2", _ => new(0, 1)),
        new("alpha3", _ => new(0, 1)),
        new("width", failure => new(failure, 0)) { IsOptional = true },
    ];

    public double LogRate(double damage, ReadOnlySpan<double> values)
    {
        var share = damage / values[7];
        var geometry = values[3] + (share * (values[4] + (share * (values[5] + (share * values[6])))));
        return LawCatalog.Paris.LogRate(damage, values) + (values[1] * Math.Log(Math.Max(geometry, Tiny)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogRates(ReadOnlySpan<Floats> damage, Floats[][] values, Span<Floats> logRates)
    {
        LawCatalog.Paris.LogRates(damage, values, logRates);
        var (exponent, width) = (values[1], values[7]);
        var (constant, linear, square, cube) = (values[3], values[4], values[5], values[6]);
        for (var block = 0; block < damage.Length; block++)
        {
            var share = damage[block] / width[block];
            var geometry = constant[block] + (share * (linear[block] + (share * (square[block] + (share * cube[block])))));
            logRates[block] += exponent[block] * Log(geometry);
        }
    }
}
