using System.Globalization;
using Fleet.Prognostics;
using Fleet.Prognostics.Numerics;
using Fleet.Studies.Simulation;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Fleet.Studies.Reproduction;

/// <summary>The definitions that give a particle filter the true law of a case study, as its paper does.</summary>
internal static class PaperFilters
{
    private const double ActivationEnergy = 290e3;
    private const double Temperature = 1100;

    /// <summary>
    /// The one log-normal factor with the mean and variance of a step under the three fluctuations of the paper.
    /// </summary>
    private static readonly Lazy<(double Stress, double Noise)> CreepStep = new(() =>
    {
        var (random, material) = (Seeds.Stream(0), BladeMaterial.Typical);
        var (mean, spread) = Enumerable.Range(0, 200_000).Select(_ => material.DrawRate(random)).MeanStandardDeviation();
        var variance = Math.Log(1 + Math.Pow(spread / mean, 2));
        var arrhenius = Math.Exp(-ActivationEnergy / (8.314 * Temperature));
        return (Math.Pow(mean * Math.Exp(-variance / 2) / (material.Factor * arrhenius), 1 / material.Exponent),
            Math.Sqrt(variance));
    });

    public static FleetDefinition Crack() => Define(
        new CrackCase(),
        "particle-filter",
        ("paris.coefficient", [CrackCase.Coefficient]),
        ("paris.exponent", [CrackCase.Exponent]),
        ("initial", [CrackCase.InitialDepth]),
        ("process-noise", [CrackCase.ProcessNoise]),
        ("sensor-offset", [CrackCase.SensorOffset]),
        ("sensor-gain", [CrackCase.SensorGain]),
        ("sensor-noise", [Math.Sqrt(CrackCase.SensorVariance)]));

    /// <summary>The paper gives the constants of the Paris law alone, so the other three laws need a library.</summary>
    public static FleetDefinition CrackEnsemble() => Define(new CrackEnsembleCase(), "model-ensemble", EnsembleSettings(speed: 1));

    /// <summary>All four laws stated, each as near to the true one as its form allows, and then too fast or too slow by a factor of its own.</summary>
    public static FleetDefinition CrackEnsemble(Func<double> drawSpeed)
    {
        const double Power = CrackEnsembleCase.Exponent / 2;
        var factor = CrackEnsembleCase.Coefficient * Math.Pow(CrackEnsembleCase.StressAmplitude * Math.Sqrt(Math.PI), CrackEnsembleCase.Exponent);

        // The parabola is fitted at the depths that a typical crack has at even steps of its life.
        var depths = Generate.LinearSpacedMap(50, 0, 1, share => CrackEnsembleCase.Threshold * Math.Pow(share, 1 / (1 - Power)));
        var parabolaSpeed = drawSpeed();
        var parabola = Fit.Polynomial(depths, Array.ConvertAll(depths, depth => parabolaSpeed * factor * Math.Pow(depth, Power)), 2);
        return Define(new CrackEnsembleCase(), "model-ensemble",
        [
            .. EnsembleSettings(drawSpeed()),
            .. parabola.Select((value, power) => ($"polynomial.a{power}", (double[])[value])),
            ("global-function.coefficient", [drawSpeed() * CrackEnsembleCase.Coefficient]),
            ("global-function.exponent", [CrackEnsembleCase.Exponent]),
            ("global-function.stress-range", [CrackEnsembleCase.StressAmplitude]),
            .. Enumerable.Range(1, 3).Select(power => ($"global-function.alpha{power}", (double[])[0])),
            ("curve-fitting.b1", [1 / (drawSpeed() * factor)]),
            ("curve-fitting.b2", [0]),
            ("curve-fitting.exponent", [-Power]),
        ]);
    }

    /// <summary>For a blade whose material is known to within a spread, which may be none.</summary>
    public static FleetDefinition BladeCreep(BladeMaterial material, BladeMaterial spread, double noise = BladeCreepCase.SensorNoise) => Define(
        new BladeCreepCase(),
        "particle-filter",
        ("norton.coefficient", [material.Factor, spread.Factor]),
        ("norton.exponent", [material.Exponent, spread.Exponent]),
        ("norton.stress", [CreepStep.Value.Stress]),
        ("norton.activation-energy", [ActivationEnergy]),
        ("norton.temperature", [Temperature]),
        ("initial", [0]),
        ("step", [BladeCreepCase.Step]),
        ("process-noise", [CreepStep.Value.Noise]),
        ("sensor-noise", [noise]),
        ("resample-every", [5]));

    private static (string Name, double[] Numbers)[] EnsembleSettings(double speed) =>
    [
        ("paris.coefficient", [speed * CrackEnsembleCase.Coefficient]),
        ("paris.exponent", [CrackEnsembleCase.Exponent]),
        ("paris.stress-range", [CrackEnsembleCase.StressAmplitude]),
        ("initial", [CrackEnsembleCase.InitialDepth]),
        ("process-noise", [Math.Sqrt(CrackEnsembleCase.ProcessVariance)]),
        ("sensor-noise", [Math.Sqrt(CrackEnsembleCase.SensorVariance)]),
        ("estimation-window", [50]),
        ("prediction-window", [100]),
    ];

    private static FleetDefinition Define(ICaseStudy study, string method, params (string Name, double[] Numbers)[] settings) =>
        study.Definition with
        {
            Method = method,
            Settings = settings.ToDictionary(
                setting => $"{method}.{setting.Name}",
                setting => string.Join(',', setting.Numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)))),
        };
}
