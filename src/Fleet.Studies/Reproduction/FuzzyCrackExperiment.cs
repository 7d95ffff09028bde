using System.Globalization;
using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Statistics;

namespace Fleet.Studies.Reproduction;

/// <summary>Zio and Di Maio (2013), section 4.1. A seed is one library of 50 cracks and 100 test cracks.</summary>
internal sealed class FuzzyCrackExperiment : IExperiment
{
    private const int References = 50;
    private const int Tests = 100;

    /// <summary>The minutes between inspections, until and after the estimate falls to <see cref="CloseWatch"/>.</summary>
    private const int LongInterval = 100;
    private const int ShortInterval = 10;
    private const double CloseWatch = 200;

    /// <summary>The ages at which Zio and Di Maio (2012, table 4) list this method's estimates.</summary>
    private const double FirstScored = 300;
    private const double ScoredEvery = 50;

    public string Case => "crack";

    public string Title => "Fuzzy similarity (Zio and Di Maio 2013, section 4.1, with the figures of their 2012 table 4)";

    public int SeedCount => 8;

    public IReadOnlyList<string> Notes =>
    [
        "The published 29 is for one crack. Cracks differ much in their error, and the second row says how many do as "
            + "well.",
        "The onset detector is ours, as the paper gives none. Its readings are 10 minutes apart and stand for 10 of the "
            + "paper's points.",
    ];

    /// <summary>
    /// The papers' settings, for readings that each stand for some of their points. The sum of differences is then smaller by
    /// that factor, and alpha to the power of its square gives the same memberships.
    /// </summary>
    public static Dictionary<string, string> Settings(int window, double pointsPerReading, string beta) => new()
    {
        ["fuzzy-similarity.window"] = window.ToString(CultureInfo.InvariantCulture),
        ["fuzzy-similarity.alpha"] = Math.Pow(0.2, pointsPerReading * pointsPerReading).ToString(CultureInfo.InvariantCulture),
        ["fuzzy-similarity.beta"] = beta,
        ["fuzzy-similarity.segments"] = "fixed",
        ["fuzzy-similarity.alive-only"] = "true",
        ["fuzzy-similarity.spread"] = "0",
    };

    public IEnumerable<Finding> Run(int seed)
    {
        var study = new CrackCase { Interval = ShortInterval };
        var library = study.Lives(References, seed);
        var tests = study.Lives(Tests, seed, first: 1001);
        Model Train(string method, Dictionary<string, string> settings) =>
            Model.Train(study.Definition with { Method = method, Settings = settings }, library);
        var early = Train("fuzzy-similarity", Settings(10, 10, "0.1"));
        var late = Train("fuzzy-similarity", Settings(1, 10, "0.1"));
        var unset = Train("fuzzy-similarity", []);
        var byAge = Train("survival", []);
        var published = Array.ConvertAll(tests, life => Inspect(life, early, late));
        var ownErrors = published.Where(life => life.Count > 0).Select(life => Rmse([life])).ToList();
        yield return new("RMSE from 300 minutes, median crack", 29, ownErrors.Median());
        yield return new("share of cracks with an RMSE of at most 29", null, ownErrors.Average(error => error <= 29 ? 1 : 0));
        yield return new("RMSE, all cracks", null, Rmse(published));
        yield return new("RMSE, all cracks, no settings", null, Rmse(tests.Select(life => Inspect(life, unset, unset))));
        yield return new("RMSE, all cracks, age alone", null, Rmse(tests.Select(life => Inspect(life, byAge, byAge))));
    }

    private static double Rmse(IEnumerable<List<ScoredPrognosis>> lives) =>
        new Metrics([.. lives.SelectMany(life => life)], 0.9).Rmse;

    private static List<ScoredPrognosis> Inspect(Life life, Model early, Model late)
    {
        var (distant, close) = (early.NewTracker(), late.NewTracker());
        var scored = new List<ScoredPrognosis>();
        var watched = false;
        foreach (var reading in life.Readings.Where(reading => watched || reading.Time % LongInterval == 0))
        {
            distant.Observe(reading);
            close.Observe(reading);
            var remaining = (watched ? close : distant).Predict().Remaining!;
            watched |= remaining.Rul <= CloseWatch;
            if (reading.Time >= FirstScored && reading.Time % ScoredEvery == 0)
            {
                scored.Add(new(life.Id, reading.Time, life.End, remaining));
            }
        }

        return scored;
    }
}
