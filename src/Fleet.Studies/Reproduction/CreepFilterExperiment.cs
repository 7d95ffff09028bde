using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Numerics;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Statistics;

namespace Fleet.Studies.Reproduction;

/// <summary>
/// Mangili (2013): cases 1 and 1b of Paper II, and Paper III's check of the filter's spread against its real error.
/// </summary>
internal sealed class CreepFilterExperiment : IExperiment
{
    private const int Lives = 250;
    private const double Confidence = 0.68;
    private const double DaysApart = 150;

    public string Case => "blade-creep";

    public string Title => "Particle filter, cases 1 and 1b (Mangili 2013, Paper II tables V to VII, Paper III section 5.3.1)";

    public int SeedCount => 4;

    public IReadOnlyList<string> Notes =>
    [
        "As published: 250 blades, a prognosis every 150 days, 1,000 particles, resampling every 5 readings. In case 1 the "
            + "filter knows how the material varies between blades, and in case 1b each blade's own.",
        "The filter takes the fluctuations of temperature, speed and stress as one log-normal factor of the same "
            + "mean and variance.",
        "rMAE divides by the true remaining life, so the few prognoses made days before a failure weigh heavily in it. The "
            + "paper does not say where its last prognosis falls, so rMAE is also given with one more "
            + "at each blade's last reading. The published values lie between the two.",
        "The published spreads are those of one blade, and ours are means over the prognoses near the same remaining life. "
            + "Table V heads them as variances; they are standard deviations.",
        "Paper III shows only in a chart that the estimated spread matches the real error, which is a ratio of 1 here.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var shared = Train(BladeMaterial.Typical, BladeMaterial.Spread);
        var (unknown, known) = (new Scores(), new Scores());
        for (var number = 1; number <= Lives; number++)
        {
            var material = BladeMaterial.Draw(Seeds.Stream(seed, -number));
            var life = new BladeCreepCase { Material = material }.Life(seed, number);
            unknown.Add(shared, life);
            known.Add(Train(material, default), life);
        }

        return
        [
            .. Score("case 1", unknown, 0.150, 0.663),
            new("case 1 spread with 1085 days left", 107, SpreadNear(unknown.OnGrid, 1085)),
            new("case 1 spread with 247 days left", 45, SpreadNear(unknown.OnGrid, 247)),
            .. Score("case 1b", known, 0.135, 0.669),
        ];
    }

    private static Model Train(BladeMaterial material, BladeMaterial spread) =>
        Model.Train(PaperFilters.BladeCreep(material, spread) with { Confidence = Confidence }, []);

    private static Finding[] Score(string name, Scores scores, double relativeError, double coverage)
    {
        var metrics = new Metrics(scores.OnGrid, Confidence);
        var withLast = new Metrics([.. scores.OnGrid, .. scores.Last], Confidence);
        return
        [
            new($"{name} rMAE", relativeError, metrics.Mape),
            new($"{name} rMAE with the last reading too", null, withLast.Mape),
            new($"{name} 68% coverage", coverage, metrics.Coverage),
            new($"{name} estimated spread over real error", null, scores.OnGrid.Select(Spread).RootMeanSquare() / metrics.Rmse),
        ];
    }

    private static double SpreadNear(List<ScoredPrognosis> scored, double remaining) =>
        scored.Where(one => Math.Abs(one.Remaining.Rul - remaining) < DaysApart / 3).Average(Spread);

    private static double Spread(ScoredPrognosis scored) =>
        Enumerable.Range(0, 200).Select(part => scored.Remaining.Distribution.Quantile((part + 0.5) / 200)).StandardDeviation();

    private sealed class Scores
    {
        public List<ScoredPrognosis> OnGrid { get; } = [];

        /// <summary>At each blade's last reading, where that is not on the grid.</summary>
        public List<ScoredPrognosis> Last { get; } = [];

        public void Add(Model model, Life life)
        {
            var tracker = model.NewTracker();
            foreach (var reading in life.Readings)
            {
                tracker.Observe(reading);
                var isOnGrid = reading.Time > 0 && reading.Time % DaysApart == 0;
                var kept = isOnGrid ? OnGrid : reading.Time == life.Readings[^1].Time ? Last : null;
                kept?.Add(new(life.Id, reading.Time, life.End, tracker.Predict().Remaining!));
            }
        }
    }
}
