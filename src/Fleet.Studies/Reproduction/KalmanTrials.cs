using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Methods.KalmanEnsemble;
using Fleet.Prognostics.Methods.Trends;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Preparation;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Fleet.Studies.Reproduction;

/// <summary>
/// Creeping blades and the settings of the thesis's Paper I. It compares the merges alone, so it takes the ensemble's answer before
/// Fleet adds bounds or a library's correction.
/// </summary>
/// <param name="Clean">Each blade's true strain at each reading.</param>
/// <param name="Noisy">The same as a sensor reads it.</param>
/// <param name="Settings">Those of table II for clean data.</param>
internal sealed record KalmanTrials(double[][] Clean, double[][] Noisy, KalmanEnsembleSettings Settings)
{
    public const int Block = 25;
    public const int FirstStep = 2 * Block;

    /// <summary>The bagging fraction that table II prints for noisy data.</summary>
    public const double NoisyBlockShare = 5;

    private const int TestLives = 200;
    private const int StepsBetweenAnswers = 5;

    /// <summary>A reading every 20 days. Times and errors count such steps.</summary>
    private const int LawStepsPerReading = 20 / BladeCreepCase.Step;

    private static readonly FailureLevel Level = new(BladeCreepCase.Threshold, Direction.Rising, 0);

    public static KalmanTrials Draw(int seed)
    {
        var random = Seeds.Stream(seed, 0);
        var (mean, deviation) = Enumerable.Range(0, 50).Select(_ => (double)Strains(random).Length).MeanStandardDeviation();
        var clean = Enumerable.Range(0, TestLives).Select(_ => Strains(random)).ToArray();
        var noisy = Array.ConvertAll(clean, life => Array.ConvertAll(life, strain => Normal.Sample(random, strain, BladeCreepCase.SensorNoise)));
        return new(clean, noisy, new() { Block = Block, Blocks = 2, Members = 5, Update = false, Life = new(mean, deviation) });
    }

    /// <summary>Eq. 17, with one least-squares line through the readings up to a step.</summary>
    public static double SingleModel(WearPath path, int lastStep)
    {
        var line = default(LineFit);
        foreach (var point in path.Points.AsSpan(0, lastStep + 1))
        {
            line.Add(point.Age, point.Value);
        }

        return (1 - path.Points[^1].Value) / line.Slope;
    }

    public static double Ensemble(WearPath path, KalmanEnsembleSettings settings)
    {
        var line = new BaggedTrends(settings).Estimate(path, [GrowthLaw.Linear], explain: false)!.Lines[0];
        return (1 - line.Level) / line.Rate;
    }

    /// <summary>Every life weighs the same.</summary>
    public static (double Rmse, double Score) Score(double[][] lives, Func<WearPath, double> predict)
    {
        var metrics = lives.Select(strains =>
        {
            var points = strains.Select((strain, step) => new TrendPoint(step, strain)).ToArray();
            var scored = new List<ScoredPrognosis>();
            for (var step = FirstStep; step < points.Length; step += StepsBetweenAnswers)
            {
                var rul = predict(WearPath.From(points[..(step + 1)], Level)!);
                scored.Add(new(new("blade"), step, points.Length, new(rul, rul, rul, rul, RulDistribution.At(rul))));
            }

            return new Metrics(scored, 0.9);
        }).ToList();
        return (Math.Sqrt(metrics.Average(life => life.Mse)), metrics.Average(life => life.Phm08Score));
    }

    /// <summary>The true strain at each reading, from 0 to the last before failure.</summary>
    private static double[] Strains(Random random)
    {
        var material = BladeMaterial.Draw(random);
        double Rise() => BladeCreepCase.Step * Enumerable.Range(0, LawStepsPerReading).Sum(_ => material.DrawRate(random));
        var strains = new List<double>();
        for (var strain = 0.0; strain < BladeCreepCase.Threshold; strain += Rise())
        {
            strains.Add(strain);
        }

        return [.. strains];
    }
}
