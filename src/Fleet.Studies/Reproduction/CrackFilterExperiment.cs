using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Studies.Simulation;

namespace Fleet.Studies.Reproduction;

/// <summary>
/// The particle filter of Zio and Di Maio (2013), section 4.2, whose numbers stand in their 2012 paper, table 4.
/// </summary>
internal sealed class CrackFilterExperiment : IExperiment
{
    private const int Lives = 100;
    private const double PublishedRmse = 25;

    /// <summary>When the papers detect the crack.</summary>
    private const double Onset = 300;

    public string Case => "crack";

    public string Title => "Particle filter (Zio and Di Maio 2013, section 4.2; 2012, table 4)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "The papers follow one crack, and the published figures are computed from its 11 prognoses. Ours are means over 100 "
            + "cracks a seed, each inspected every 50 minutes and scored from minute 300.",
        "The filter has the true law, so no method can do better on average. One crack can: about a quarter of ours reach "
            + "the published RMSE.",
        "The published 99% intervals are a third narrower than ours, which hold the truth as often as they should.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var model = Model.Train(PaperFilters.Crack() with { Confidence = 0.99 }, []);
        var lives = new CrackCase { Interval = 50 }.Lives(Lives, seed)
            .Select(life => new TimeGrid(50).Score(model, life).Where(scored => scored.Age >= Onset).ToList())
            .Where(scored => scored.Count > 0)
            .ToList();
        var errors = lives.Select(scored => new Metrics(scored, 0.99).Rmse).ToList();
        var all = new Metrics([.. lives.SelectMany(scored => scored)], 0.99);
        return
        [
            new("RMSE of one crack", PublishedRmse, errors.Average()),
            new("share of cracks with an RMSE of 25 or less", null, errors.Average(error => error <= PublishedRmse ? 1 : 0)),
            new("99% coverage", 0.909, all.Coverage),
            new("99% interval width", 173, all.IntervalWidth),
        ];
    }
}
