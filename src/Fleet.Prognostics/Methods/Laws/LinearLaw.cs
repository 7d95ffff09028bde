using System.Runtime.CompilerServices;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.Laws;

/// <summary>Steady wear: dx/dt = rate.</summary>
internal sealed class LinearLaw : ILaw
{
    public string Name => "linear";

    public bool IsSteady => true;

    public IReadOnlyList<LawParameter> Parameters { get; } =
    [
        LawParameter.Pace("rate", logarithmic: false),
    ];

    public double LogRate(double damage, ReadOnlySpan<double> values) => Math.Log(Math.Max(values[0], Tiny));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogRates(ReadOnlySpan<Floats> damage, Floats[][] values, Span<Floats> logRates)
    {
        var rate = values[0];
        for (var block = 0; block < damage.Length; block++)
        {
            logRates[block] = Log(rate[block]);
        }
    }
}
