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
/// Compares the merges alone, so it takes the ensemble's answer before Fleet adds bounds or a library's correction.
/// </summary>
internal sealed class KalmanEnsembleExperiment : IExperiment
{
    private const int TestLives = 200;
    private const int Block = 25;
    private const int FirstStep = 2 * Block;
    private const int StepsBetweenAnswers = 5;

    /// <summary>A reading every 20 days. Times and errors count such steps.</summary>
    private const int LawStepsPerReading = 20 / BladeCreepCase.Step;

    private static readonly FailureLevel Level = new(BladeCreepCase.Threshold, Direction.Rising, 0);

    public string Case => "blade-creep";

    public string Title => "The Kalman ensemble against other merges (Baraldi, Mangili and Zio 2012, tables III and IV)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "The paper's mean life of 822.6 days cannot hold its 50 readings 20 days apart. The blades of Paper III, read "
        + "every 20 days, give its error by mean life alone, so we use those. Errors count readings.",
        "With noise the order differs: our single line beats the Kalman ensemble. The paper's bagging fraction is printed "
        + "as 5, which we read as 0.5, and ten members of twelve noisy increments each are too few. With whole blocks and "
        + "more members the ensemble wins, as published.",
        "The score is exponential. With noise, a few lives whose median member hardly rises decide that of the median.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var random = Seeds.Stream(seed, 0);
        var (mean, deviation) = Enumerable.Range(0, 50).Select(_ => (double)Strains(random).Length).MeanStandardDeviation();
        var clean = Enumerable.Range(0, TestLives).Select(_ => Strains(random)).ToArray();
        var noisy = Array.ConvertAll(
            clean, life => Array.ConvertAll(life, strain => Normal.Sample(random, strain, BladeCreepCase.SensorNoise)));
        var settings =
            new KalmanEnsembleSettings { Block = Block, Blocks = 2, Members = 5, Update = false, Life = new(mean, deviation) };
        yield return new("mean life alone: RMSE", 11.703, Score(clean, path => mean - path.LastAge).Rmse);

        (string Name, double[][] Lives, double BlockShare, (double Rmse, double Score)[] Published)[] trials =
        [
            ("clean", clean, 1,
                [(6.241, 0.896), (6.076, 0.897), (5.785, 0.797), (6.128, 0.919), (6.078, 0.835), (5.969, 0.859)]),
            ("noisy", noisy, 0.5,
                [(6.834, 1.014), (9.167, 5.208), (7.397, 1.037), (6.400, 0.862), (6.642, 0.946), (6.126, 0.788)]),
        ];
        foreach (var trial in trials)
        {
            var bagged = settings with { BlockShare = trial.BlockShare };
            (string Name, Func<WearPath, double> Predict)[] methods =
            [
                ("single model", path => SingleModel(path, FirstStep)),
                ("median", path => Ensemble(path, bagged with { Merge = Merge.Median })),
                ("weighted mean", path => Ensemble(path, bagged with { Merge = Merge.WeightedMean })),
                ("Kalman", path => Ensemble(path, bagged)),
                ("updated single model", path => SingleModel(path, (path.Count - 1) / Block * Block)),
                ("updated Kalman", path => Ensemble(path, bagged with { Update = true })),
            ];
            foreach (var (method, published) in methods.Zip(trial.Published))
            {
                var (rmse, score) = Score(trial.Lives, method.Predict);
                yield return new($"{trial.Name}, {method.Name}: RMSE", published.Rmse, rmse);
                yield return new($"{trial.Name}, {method.Name}: score", published.Score, score);
            }
        }

        yield return new("noisy, Kalman on whole blocks: RMSE", null, Score(noisy, path => Ensemble(path, settings)).Rmse);
        yield return new(
            "the same with 25 members a block", null, Score(noisy, path => Ensemble(path, settings with { Members = 25 })).Rmse);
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

    /// <summary>Eq. 17, with one least-squares line through the readings up to a step.</summary>
    private static double SingleModel(WearPath path, int lastStep)
    {
        var line = default(LineFit);
        foreach (var point in path.Points.AsSpan(0, lastStep + 1))
        {
            line.Add(point.Age, point.Value);
        }

        return (1 - path.Points[^1].Value) / line.Slope;
    }

    private static double Ensemble(WearPath path, KalmanEnsembleSettings settings)
    {
        var line = new BaggedTrends(settings).Estimate(path, [GrowthLaw.Linear], explain: false)!.Lines[0];
        return (1 - line.Level) / line.Rate;
    }

    /// <summary>Every life weighs the same.</summary>
    private static (double Rmse, double Score) Score(double[][] lives, Func<WearPath, double> predict)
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
}
