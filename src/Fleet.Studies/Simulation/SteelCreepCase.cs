using Fleet.Prognostics;
using MathNet.Numerics.Distributions;

namespace Fleet.Studies.Simulation;

/// <summary>
/// Mangili (2013), Paper V, eq. 13 and appendix B: creep of a ferritic steel after Mustata and Hayhurst (2005). With the printed
/// constants a life never ends, or ends at once. It takes the temperature as the number 565, and the signs of the exponents of
/// the first and the last factor reversed, to give lives of the length that the paper shows.
/// </summary>
internal sealed class SteelCreepCase : ICaseStudy
{
    public const double LowVariability = 0.002;
    public const double HighVariability = 0.005;

    private const double Threshold = 0.02;
    private const double SensorNoise = 2e-4;
    private const double Temperature = 565;
    private const double Stress = 100;
    private const int Step = 100;

    /// <summary>Arrhenius's factor and energy for A, B, H*, h, Kc and C.</summary>
    private static readonly (double Factor, double Energy)[] Constants =
        [(1.5e5, 1.9e4), (50, 3450), (5.6, 1450), (9.5e11, 9800), (3.2e6, 1.45e4), (3e5, 6850)];

    public string Name => "steel-creep";

    public string Description => "Creep of a ferritic steel, measured every 2,400 hours (Mangili 2013, Papers IV and V).";

    public bool IsStandIn => false;

    public FleetDefinition Definition { get; } = new() { Signals = ["strain"], TimeUnit = "hours", Threshold = Threshold };

    /// <summary>The standard deviation of every constant, of the temperature and of the stress, as a share of its mean.</summary>
    public double Variability { get; init; } = LowVariability;

    /// <summary>The hours from one measurement to the next, in whole hundreds.</summary>
    public int Interval { get; init; } = 2400;

    public Life Simulate(LifeId id, Random random)
    {
        double Vary(double mean) => Normal.Sample(random, mean, Variability * mean);
        var steel = Array.ConvertAll(Constants, constant => (Factor: Vary(constant.Factor), Energy: Vary(constant.Energy)));
        var readings = new List<Reading>();
        var (strain, hardening, coarsening, cavitation, time) = (0.0, 0.0, 0.0, 0.0, 0);
        for (; strain < Threshold; time += Step)
        {
            if (time % Interval == 0)
            {
                readings.Add(new(time, new[] { Normal.Sample(random, strain, SensorNoise) }));
            }

            var (temperature, stress) = (Vary(Temperature), Vary(Stress));
            double Constant(int index) => steel[index].Factor * Math.Exp(-steel[index].Energy / temperature);
            var effectiveStress = stress * (1 - hardening) / ((1 - coarsening) * (1 - cavitation));
            var growth = Step * Constant(0) * Math.Sinh(Constant(1) * effectiveStress);

            // The equation of the hardening is stiff, and exact in the strain.
            var saturation = Constant(2);
            hardening = saturation + ((hardening - saturation) * Math.Exp(-Constant(3) * growth / (stress * saturation)));
            coarsening += Step * Constant(4) / 3 * Math.Pow(1 - coarsening, 4);
            cavitation += Constant(5) * growth;
            strain += growth;
        }

        return new(id, readings, time, failed: true);
    }
}
