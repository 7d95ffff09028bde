using System.Runtime.CompilerServices;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.Laws;

/// <summary>
/// Steady creep: dx/dt = A exp(-Q / (R T)) φ^n, with the activation energy Q in J/mol and the temperature T in kelvin
/// (Mangili 2013, Paper II, eq. 25).
/// </summary>
internal sealed class NortonLaw : ILaw
{
    private const float GasConstant = 8.314f;

    public string Name => "norton";

    public bool IsSteady => true;

    public IReadOnlyList<LawParameter> Parameters { get; } =
    [
        LawParameter.Pace("coefficient", logarithmic: true),
        LawParameter.Optional("exponent", 1),
        new("stress", _ => new(0, 0, true)) { IsLogarithmic = true, IsOptional = true },
        LawParameter.Optional("activation-energy", 0),
        new("temperature", _ => Prior.Positive(293.15, 0)) { IsLogarithmic = true, IsOptional = true },
    ];

    public double LogRate(double damage, ReadOnlySpan<double> values) =>
        values[0] + (values[1] * values[2]) - (values[3] / (GasConstant * Math.Exp(values[4])));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogRates(ReadOnlySpan<Floats> damage, Floats[][] values, Span<Floats> logRates)
    {
        var (logCoefficient, exponent, logStress) = (values[0], values[1], values[2]);
        var (energy, logTemperature) = (values[3], values[4]);
        for (var block = 0; block < damage.Length; block++)
        {
            var arrhenius = energy[block] / (Exp(logTemperature[block]) * GasConstant);
            logRates[block] = logCoefficient[block] + (exponent[block] * logStress[block]) - arrhenius;
        }
    }
}
