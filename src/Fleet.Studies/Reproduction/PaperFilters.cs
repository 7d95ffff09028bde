using System.Globalization;
using Fleet.Prognostics;
using Fleet.Prognostics.Numerics;
using Fleet.Studies.Simulation;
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
    public static FleetDefinition CrackEnsemble() => Define(
        new CrackEnsembleCase(),
        "model-ensemble",
        ("paris.coefficient", [CrackEnsembleCase.Coefficient]),
        ("paris.exponent", [CrackEnsembleCase.Exponent]),
        ("paris.stress-range", [CrackEnsembleCase.StressAmplitude]),
        ("initial", [CrackEnsembleCase.InitialDepth]),
        ("process-noise", [Math.Sqrt(CrackEnsembleCase.ProcessVariance)]),
        ("sensor-noise", [Math.Sqrt(CrackEnsembleCase.SensorVariance)]),
        ("estimation-window", [50]),
        ("prediction-window", [100]));

    /// <summary>For a blade whose material is known to within a spread, which may be none.</summary>
    public static FleetDefinition BladeCreep(BladeMaterial material, BladeMaterial spread) => Define(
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
        ("sensor-noise", [BladeCreepCase.SensorNoise]),
        ("resample-every", [5]));

    private static FleetDefinition Define(ICaseStudy study, string method, params (string Name, double[] Numbers)[] settings) =>
        study.Definition with
        {
            Method = method,
            Settings = settings.ToDictionary(
                setting => $"{method}.{setting.Name}",
                setting => string.Join(',', setting.Numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)))),
        };
}
