using Fleet.Prognostics.Methods.KalmanEnsemble;
using Fleet.Prognostics.Methods.Trends;
using static Fleet.Studies.Reproduction.KalmanTrials;

namespace Fleet.Studies.Reproduction;

/// <summary>Mangili (2013), Paper I, sections 4.3 and 4.5. A seed is 200 blades.</summary>
internal sealed class KalmanEnsembleExperiment : IExperiment
{
    public string Case => "blade-creep";

    public string Title => "The Kalman ensemble against other merges (Baraldi, Mangili and Zio 2012, tables III and IV)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "The paper's mean life of 822.6 days cannot hold its 50 readings 20 days apart. The blades of Paper III, read "
        + "every 20 days, give its error by mean life alone, so we use those. Errors count readings.",
        "With noise each member draws five times its block, as table II prints, although the text limits that fraction to 1.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var (clean, noisy, settings) = Draw(seed);
        yield return new("mean life alone: RMSE", 11.703, Score(clean, path => settings.Life!.Value.Mean - path.LastAge).Rmse);

        (string Name, double[][] Lives, double BlockShare, (double Rmse, double Score)[] Published)[] trials =
        [
            ("clean", clean, 1,
                [(6.241, 0.896), (6.076, 0.897), (5.785, 0.797), (6.128, 0.919), (6.078, 0.835), (5.969, 0.859)]),
            ("noisy", noisy, NoisyBlockShare,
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
    }
}
