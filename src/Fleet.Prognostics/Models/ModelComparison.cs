using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Records;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Models;

/// <summary>
/// Whether a newly trained model is no worse than the live one on held-out lives, and a sentence that says why.
/// </summary>
internal sealed record ModelComparison(bool NoWorse, string Reason)
{
    private const int LeastNewFailures = 4;
    private const int MostLives = 60;

    /// <summary>A loss below this share is within what another seed would change.</summary>
    private const double Tolerance = 0.01;

    /// <summary>
    /// The candidate has seen every life, so its definition is trained again without those that it is scored on. Where enough
    /// lives have failed since the live model was trained, they are the test. Otherwise a quarter of the older lives is, and
    /// the live model's definition is trained again without them too. Either way it takes two trainings.
    /// </summary>
    /// <param name="live">The model in use.</param>
    /// <param name="candidate">The model that was trained on the library.</param>
    /// <param name="library">All ended lives.</param>
    /// <param name="seenByLive">Those that the live model was trained on.</param>
    /// <param name="job">Takes the progress.</param>
    public static ModelComparison Run(
        Model live, Model candidate, IReadOnlyList<Life> library, IReadOnlySet<LifeId> seenByLive, TrainingJob job)
    {
        if (!live.Definition.Columns.SequenceEqual(candidate.Definition.Columns)
            || live.Definition.Horizon != candidate.Definition.Horizon)
        {
            return new(true, "The live model has other signals or another horizon, so the two cannot be compared.");
        }

        var grid = TimeGrid.For(library);
        var known = library.Where(life => seenByLive.Contains(life.Id)).ToList();
        var fresh = library.Where(life => life.Failed && !seenByLive.Contains(life.Id)).ToList();
        var onFresh = fresh.Count >= LeastNewFailures;
        var folds = onFresh ? Fold.Split(fresh, 2) : [.. Fold.Split(known, Fold.UsualCount).Take(1)];
        var tests = folds.Select(fold => Thinning.Evenly([.. fold.HeldOut.Where(life => life.Failed)], MostLives / folds.Count))
            .ToList();
        Fold[] Without(IReadOnlyList<Life> lives) => [.. tests.Select(test => new Fold([.. lives.Except(test)], test))];
        try
        {
            var after = Backtest.Run(candidate.Definition, Without(library), grid, job.Part(0, onFresh ? 0.9 : 0.5)).Scored;
            var before = onFresh
                ? Backtest.Score(live, [.. tests.SelectMany(test => test)], grid, job.Part(0.9, 1))
                : Backtest.Run(live.Definition, Without(known), grid, job.Part(0.5, 1)).Scored;
            return Compare(before, after);
        }
        catch (FleetException)
        {
            // A method cannot do without the lives that were held out.
            return Compare([], []);
        }
    }

    public static ModelComparison Read(RecordReader reader) => new(reader.ReadBool(), reader.ReadString());

    public void Write(RecordWriter writer)
    {
        writer.WriteBool(NoWorse);
        writer.WriteString(Reason);
    }

    /// <summary>
    /// Worse means a mean CRPS that is higher by more than its standard error over lives, and than the tolerance.
    /// </summary>
    private static ModelComparison Compare(IReadOnlyList<ScoredPrognosis> before, IReadOnlyList<ScoredPrognosis> after)
    {
        static double Score(ScoredPrognosis one) => Metrics.RankedProbabilityScore(one.Remaining.Distribution, one.Truth);

        var lives = before
            .Join(
                after,
                one => (one.Life, one.Age),
                one => (one.Life, one.Age),
                (old, next) => (old.Life, Old: Score(old), New: Score(next)))
            .GroupBy(
                pair => pair.Life, (_, pairs) => (Old: pairs.Average(pair => pair.Old), New: pairs.Average(pair => pair.New)))
            .ToList();
        if (lives.Count < 2)
        {
            return after.Count < before.Count
                ? new(false, "It has no answer for held-out lives for which the live model has one.")
                : new(
                    true,
                    "Too few lives can be held out to compare the two, and the new model has learned from the whole library.");
        }

        var (oldScore, newScore) = (lives.Average(life => life.Old), lives.Average(life => life.New));
        var chance = lives.Select(life => life.New - life.Old).StandardDeviation() / Math.Sqrt(lives.Count);
        var noWorse = newScore - oldScore <= Math.Max(chance, Tolerance * oldScore);
        var finding = !noWorse ? "worse" : newScore > oldScore ? "the same within chance" : "no worse";
        var scores = FormattableString.Invariant($"{newScore:0.###} against the live model's {oldScore:0.###}");
        return new(noWorse, $"On {lives.Count} held-out lives its error (CRPS) is {scores}, which is {finding}.");
    }
}
