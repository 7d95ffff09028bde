using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Planning;

/// <summary>What a rule for replacing did to lives whose end is known.</summary>
/// <param name="Lives">How many.</param>
/// <param name="Failures">How many failed before they were replaced.</param>
/// <param name="LifeUsed">In all.</param>
/// <param name="LifeWasted">What the replaced lives had left, in all.</param>
internal readonly record struct PolicyOutcome(int Lives, int Failures, double LifeUsed, double LifeWasted)
{
    public int Replacements => Lives - Failures;

    /// <summary>A life that fails at the age of its replacement has failed first.</summary>
    public static PolicyOutcome Of(IEnumerable<(double End, double Replaced)> lives) => lives.Aggregate(
        default(PolicyOutcome),
        (sum, life) => new(
            sum.Lives + 1,
            sum.Failures + (life.End <= life.Replaced ? 1 : 0),
            sum.LifeUsed + Math.Min(life.End, life.Replaced),
            sum.LifeWasted + Math.Max(0, life.End - life.Replaced)));

    public double CostRate(Costs costs) => ((Failures * costs.Failure) + (Replacements * costs.Planned)) / LifeUsed;
}

/// <summary>Replays rules for replacing on the held-out lives that failed, deciding at every multiple of a period.</summary>
internal sealed class PolicyBacktest(IReadOnlyList<Fold> folds, Costs costs, double period)
{
    /// <summary>So many training lives, each at several ages, stand for the running fleet that gives the rate.</summary>
    private const int LivesForRate = 30;

    public PolicyOutcome RunToFailure => PolicyOutcome.Of(HeldOut.Select(life => (life.End, double.PositiveInfinity)));

    /// <summary>Every life is replaced at the last instant, so no rule can cost less.</summary>
    public PolicyOutcome PerfectForesight => RunToFailure with { Failures = 0 };

    /// <summary>Each fold's lives are replaced at the age that would have been cheapest for its training lives.</summary>
    public PolicyOutcome FixedAge => PolicyOutcome.Of(
        from fold in folds
        let age = BestAge([.. Failed(fold.Training).Select(life => life.End)])
        from life in Failed(fold.HeldOut)
        select (life.End, age));

    private IEnumerable<Life> HeldOut => folds.SelectMany(fold => Failed(fold.HeldOut));

    /// <summary>Replaces as a plan of one period does: when now is cheaper than any time from the next decision on.</summary>
    /// <exception cref="FleetException">The method lacks a need once lives are held out.</exception>
    public PolicyOutcome ByPrognosis(FleetDefinition definition, TrainingJob job)
    {
        var ends = new List<(double, double)>();
        foreach (var (index, fold) in folds.Index())
        {
            var part = job.Part((double)index / folds.Count, (index + 1.0) / folds.Count);
            var model = Model.Train(new TrainingSet(definition, fold.Training), part.Part(0, 0.7));
            var law = LifeLaw.Fit(fold.Training);
            var valued = LongRunCost.Estimate(costs, Running(model, fold.Training, law), law);
            ends.AddRange(part.Part(0.7, 1).Map([.. Failed(fold.HeldOut)], life => (life.End, ReplacementAge(model, life, valued, law))));
        }

        return PolicyOutcome.Of(ends);
    }

    private static IEnumerable<Life> Failed(IEnumerable<Life> lives) => lives.Where(life => life.Failed);

    private static List<Prospect> Running(Model model, IReadOnlyList<Life> library, LifeLaw? law)
    {
        var grid = TimeGrid.For(library);
        return
        [
            .. from life in Thinning.Evenly(library, LivesForRate)
               from prognosis in grid.Replay(model, life)
               where prognosis.Remaining is not null
               select Prospect.Of(prognosis.Remaining!.Distribution, prognosis.Age, 0, law),
        ];
    }

    /// <summary>Only the last decision before some life's end can be best, or none at all.</summary>
    private double BestAge(double[] ends) => ends
        .Select(end => (Math.Ceiling(end / period) - 1) * period)
        .Where(age => age > 0)
        .Distinct()
        .Prepend(double.PositiveInfinity)
        .MinBy(age => PolicyOutcome.Of(ends.Select(end => (end, age))).CostRate(costs));

    private double ReplacementAge(Model model, Life life, Costs valued, LifeLaw? law)
    {
        var tracker = model.NewTracker();
        var seen = 0;
        Prognosis? prognosis = null;
        for (var decision = 1; decision * period < life.End; decision++)
        {
            var age = decision * period;

            // The allowance keeps a reading that lies on a decision there, whatever the time unit does to its last bit.
            for (; seen < life.Readings.Count && life.Readings[seen].Time <= age + (1e-9 * period); seen++)
            {
                tracker.Observe(life.Readings[seen]);
                prognosis = null;
            }

            prognosis ??= tracker.Predict();
            if (prognosis.Remaining is { } remaining)
            {
                var prospect = Prospect.Of(remaining.Distribution, prognosis.Age, Math.Max(0, age - prognosis.Age), law);
                if (valued.Net(Replacement.Now) < valued.Net(prospect.Best(valued, period)))
                {
                    return age;
                }
            }
        }

        return double.PositiveInfinity;
    }
}
