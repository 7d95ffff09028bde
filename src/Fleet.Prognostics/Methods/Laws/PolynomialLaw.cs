using System.Runtime.CompilerServices;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.Laws;

/// <summary>dx/dt = a0 + a1 x + a2 x² (Nguyen, Liu and Zio 2019, eq. 5).</summary>
internal sealed class PolynomialLaw : ILaw
{
    public string Name => "polynomial";

    public IReadOnlyList<LawParameter> Parameters { get; } =
    [
        LawParameter.Pace("a0", logarithmic: false),
        new("a1", failure => Prior.Around(2 / failure)),
        new("a2", failure => Prior.Around(2 / failure / failure)),
    ];

    public double LogRate(double damage, ReadOnlySpan<double> values) =>
        Math.Log(Math.Max(values[0] + (damage * (values[1] + (damage * values[2]))), Tiny));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogRates(ReadOnlySpan<Floats> damage, Floats[][] values, Span<Floats> logRates)
    {
        var (constant, linear, square) = (values[0], values[1], values[2]);
        for (var block = 0; block < damage.Length; block++)
        {
            logRates[block] = Log(constant[block] + (damage[block] * (linear[block] + (damage[block] * square[block]))));
        }
    }
}
