using System.Runtime.CompilerServices;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.Laws;

/// <summary>
/// The Paris-Erdogan law of fatigue cracks: dx/dt = C (Δσ √(π x))^m. Without a stress range Δσ it is C x^(m/2), as in Zio and
/// Di Maio (2013), eq. 12.
/// </summary>
internal sealed class ParisLaw : ILaw
{
    public string Name => "paris";

    public bool NeedsPositiveDamage => true;

    public IReadOnlyList<LawParameter> Parameters { get; } =
    [
        LawParameter.Pace("coefficient", logarithmic: true),
        new("exponent", _ => new(2, 2)),
        new("stress-range", _ => new(-Math.Log(Math.PI) / 2, 0, true)) { IsLogarithmic = true, IsOptional = true },
    ];

    public double LogRate(double damage, ReadOnlySpan<double> values) =>
        values[0] + (values[1] * (values[2] + (Math.Log(Math.PI * Math.Max(damage, Tiny)) / 2)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogRates(ReadOnlySpan<Floats> damage, Floats[][] values, Span<Floats> logRates)
    {
        var (logCoefficient, exponent, logStress) = (values[0], values[1], values[2]);
        for (var block = 0; block < damage.Length; block++)
        {
            var logIntensity = logStress[block] + (Log(damage[block] * MathF.PI) * 0.5f);
            logRates[block] = logCoefficient[block] + (exponent[block] * logIntensity);
        }
    }
}
