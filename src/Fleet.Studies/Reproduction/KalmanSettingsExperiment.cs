using Fleet.Prognostics.Methods.KalmanEnsemble;
using static System.FormattableString;
using static Fleet.Studies.Reproduction.KalmanTrials;

namespace Fleet.Studies.Reproduction;

/// <summary>Mangili (2013), Paper I, section 4.4: one setting at a time, on noisy data. A seed is 200 blades.</summary>
internal sealed class KalmanSettingsExperiment : IExperiment
{
    public string Case => "blade-creep";

    public string Title => "The Kalman ensemble's RMSE by its settings (Baraldi, Mangili and Zio 2012, figures 9 and 10)";

    public int SeedCount => 3;

    public IReadOnlyList<string> Notes =>
    [
        "The paper gives charts. It finds a low bagging fraction best, the least error at 6 blocks, a gain up to 10 members a block, "
        + "and q best from 0.1 to 1.",
        "Ours agree, but for the bagging fraction. A high one is best here, as the paper's own table II has it.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var (_, noisy, clean) = Draw(seed);
        var usual = clean with { BlockShare = NoisyBlockShare };
        IEnumerable<Finding> Vary(string name, double[] values, Func<double, KalmanEnsembleSettings> settings) =>
            values.Select(value => new Finding(Invariant($"{name} {value}"), null, Score(noisy, path => Ensemble(path, settings(value))).Rmse));
        return
        [
            new("single model", null, Score(noisy, path => SingleModel(path, FirstStep)).Rmse),
            .. Vary("bagging fraction", [0.25, 0.5, 1, 2, 5], share => usual with { BlockShare = share }),
            .. Vary("blocks", [1, 2, 4, 6, 10], blocks => usual with { Blocks = (int)blocks, Block = FirstStep / (int)blocks }),
            .. Vary("members a block", [1, 2, 5, 10, 20], members => usual with { Members = (int)members }),
            .. Vary("q", [0.001, 0.01, 0.1, 1, 100], noise => usual with { ProcessNoise = noise }),
        ];
    }
}
