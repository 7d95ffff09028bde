using System.Runtime.CompilerServices;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.Laws;

/// <summary>Wear that feeds on itself: dx/dt = rate + growth × x. With a rate of 0, x grows by a constant factor.</summary>
internal sealed class ExponentialLaw : ILaw
{
    public string Name => "exponential";

    public IReadOnlyList<LawParameter> Parameters { get; } =
    [
        LawParameter.Pace("rate", logarithmic: false),
        new("growth", failure => Prior.Around(2 / failure)),
    ];

    public double LogRate(double damage, ReadOnlySpan<double> values) =>
        Math.Log(Math.Max(values[0] + (values[1] * damage), Tiny));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogRates(ReadOnlySpan<Floats> damage, Floats[][] values, Span<Floats> logRates)
    {
        var (rate, growth) = (values[0], values[1]);
        for (var block = 0; block < damage.Length; block++)
        {
            logRates[block] = Log(rate[block] + (growth[block] * damage[block]));
        }
    }
}
