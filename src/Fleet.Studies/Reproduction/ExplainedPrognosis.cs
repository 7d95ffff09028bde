using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;

namespace Fleet.Studies.Reproduction;

/// <summary>A scored prognosis with its evidence, for experiments that compare a method's own figures.</summary>
internal sealed record ExplainedPrognosis(ScoredPrognosis Scored, Evidence Evidence)
{
    /// <summary>The method's bound by belief, or else the safe life of its distribution.</summary>
    public double Bound => Evidence.Figures.FirstOrDefault(figure => figure.Name == "belief_bound")?.Value ?? Scored.Remaining.Safe;

    /// <summary>With the paper's own estimate, which Fleet holds inside the interval before it reports it.</summary>
    public ExplainedPrognosis Unheld =>
        (Evidence.Figures.FirstOrDefault(figure => figure.Name is "weighted_mean" or "mean_of_both"), Scored.Remaining) is ({ } estimate, var own)
            ? this with { Scored = Scored with { Remaining = new(estimate.Value, own.Lower, own.Upper, own.Safe, own.Distribution) } }
            : this;

    /// <summary>From the readings up to that share of the life, which is where Mangili's (2013) Papers IV to VI judge theirs.</summary>
    public static ExplainedPrognosis At(Model model, Life life, double share)
    {
        var tracker = LifeReplay.Follow(model, life, reading => reading.Time <= share * life.End).LastOrDefault() ?? model.NewTracker();
        var prognosis = tracker.Predict(explain: true);
        return new(new(life.Id, prognosis.Age, life.End, prognosis.Remaining!), prognosis.Evidence);
    }

    /// <summary>What the model said at the chosen readings, wherever it had an answer.</summary>
    public static List<ExplainedPrognosis> Along(Model model, IEnumerable<Life> lives, Func<Reading, bool> isChosen) =>
    [
        .. from life in lives
           from tracker in LifeReplay.Follow(model, life, isChosen)
           let prognosis = tracker.Predict(explain: true)
           where prognosis is { Remaining: not null, Evidence.Figures.Count: > 0 }
           select new ExplainedPrognosis(new(life.Id, prognosis.Age, life.End, prognosis.Remaining!), prognosis.Evidence),
    ];

    /// <summary>The metrics of some prognoses, and their mean true remaining life, of which the papers give shares.</summary>
    public static (Metrics Metrics, double MeanRul) Measure(IReadOnlyList<ExplainedPrognosis> staged) =>
        (new([.. staged.Select(one => one.Scored)], confidence: 0.9), staged.Average(one => one.Scored.Truth));

    /// <summary>The share of true remaining lives that reached the bound.</summary>
    public static double BoundCoverage(IEnumerable<ExplainedPrognosis> staged) =>
        staged.Average(one => one.Scored.Truth >= one.Bound ? 1 : 0);

    public double Figure(string name) => Evidence.Figures.First(figure => figure.Name == name).Value;
}
