using Fleet.Prognostics;
using MathNet.Numerics.Distributions;

namespace Fleet.Studies.Simulation;

/// <summary>
/// A stand-in for the choke valves of Mangili (2013), Report A. Sand widens the valve, and its true flows follow eq. 1. They are
/// measured in a monthly well test. On other days they are allocated, with a bias that wanders and with noise.
/// </summary>
internal sealed class ChokeValveCase : ICaseStudy
{
    /// <summary>The gain in the flow coefficient at which a disk is worn out.</summary>
    public const double Threshold = 8;

    private const int DaysBetweenTests = 30;
    private const double OilDensity = 850;
    private const double WaterDensity = 1025;

    /// <summary>The density of the gas times the square of its expansion factor.</summary>
    private const double GasDensity = 30;

    /// <summary>A new disk's flow coefficient for each percent of opening.</summary>
    private const double NewCoefficient = 0.6;

    private const double BiasMemoryDays = 40;
    private const double TestNoise = 0.01;

    public string Name => "choke-valve";

    public string Description =>
        "Erosion of an oil well's choke valve, with allocated flows and monthly well tests (Mangili 2013, Report A).";

    public bool IsStandIn => true;

    /// <summary>
    /// The indicator is eq. 1, less the coefficient of a new disk. Flows are in kg/h and the pressure drop in bar.
    /// </summary>
    public FleetDefinition Definition { get; } = new()
    {
        Signals = ["dp", "opening", "oil", "water", "gas", "oil_test", "water_test", "gas_test"],
        TimeUnit = "days",
        Indicator = "sqrt((oil + water + gas) * (oil / 850 + water / 1025 + gas / 30) / dp) / 27.3 - 0.6 * opening",
        Threshold = Threshold,
    };

    /// <summary>The settings that correct its allocated flows.</summary>
    public static IReadOnlyDictionary<string, string> Pretreatment { get; } = new Dictionary<string, string>
    {
        ["pretreatment.doubted"] = "oil,water,gas",
        ["pretreatment.references"] = "oil_test,water_test,gas_test",
    };

    /// <summary>The relative standard deviation of an allocation's bias, and also of its daily noise.</summary>
    public double AllocationError { get; init; } = 0.08;

    public Life Simulate(LifeId id, Random random) => Disks(id, random).First();

    /// <summary>The lives of one well's disks, one after another without end. The well and its calendar of tests carry on.</summary>
    public IEnumerable<Life> Disks(LifeId id, Random random)
    {
        double DrawErosionPerDay() => Threshold / LogNormal.Sample(random, Math.Log(300), 0.3);
        var erosionPerDay = DrawErosionPerDay();
        var (opening, drop) = (ContinuousUniform.Sample(random, 35, 50), ContinuousUniform.Sample(random, 25, 45));
        var (waterShare, gasShare) = (ContinuousUniform.Sample(random, 0.2, 0.4), ContinuousUniform.Sample(random, 0.08, 0.14));
        var biases = Normal.Samples(random, 0, AllocationError).Take(3).ToArray();
        var kept = Math.Exp(-1 / BiasMemoryDays);
        var readings = new List<Reading>();
        for (var (day, erosion) = (0, 0.0); ; day++, erosion += Gamma.Sample(random, 0.5, 0.5 / erosionPerDay))
        {
            if (erosion >= Threshold)
            {
                yield return new(id, readings, readings.Count, failed: true);
                (readings, erosion, erosionPerDay) = ([], 0, DrawErosionPerDay());
            }

            // The choke is moved every two months or so. A wider one lowers the drop, as does the reservoir's decline.
            var move = random.NextDouble() < 1.0 / 60 ? Normal.Sample(random, 0.5, 2) : 0;
            opening = Math.Clamp(opening + move, 20, 80);
            drop *= Math.Exp(Normal.Sample(random, -2e-4, 0.003) - (move / opening));
            waterShare = Math.Min(waterShare + 1e-4, 0.6);
            double[] shares = [1 - waterShare - gasShare, waterShare, gasShare];
            var density = 1 / ((shares[0] / OilDensity) + (shares[1] / WaterDensity) + (shares[2] / GasDensity));
            var total = 27.3 * ((NewCoefficient * opening) + erosion) * Math.Sqrt(drop * density);
            double[] values =
                [drop * (1 + Normal.Sample(random, 0, 0.005)), opening, 0, 0, 0, double.NaN, double.NaN, double.NaN];
            for (var phase = 0; phase < shares.Length; phase++)
            {
                biases[phase] = (kept * biases[phase]) + Normal.Sample(random, 0, AllocationError * Math.Sqrt(1 - (kept * kept)));
                values[2 + phase] = total * shares[phase] * LogNormal.Sample(random, biases[phase], AllocationError);
                if (day % DaysBetweenTests == 0)
                {
                    values[5 + phase] = total * shares[phase] * LogNormal.Sample(random, 0, TestNoise);
                }
            }

            readings.Add(new(readings.Count, values));
        }
    }
}
