using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Models;

/// <summary>What a method said of lives that had no part in its training, scaling or calibration.</summary>
/// <param name="Scored">Every prognosis with numbers, for the lives that failed.</param>
/// <param name="Unanswered">At how many cuts the status was unknown.</param>
/// <param name="Confidence">Of the intervals.</param>
internal sealed record Backtest(IReadOnlyList<ScoredPrognosis> Scored, int Unanswered, double Confidence)
{
    /// <summary>Folds are run until so many failed lives are scored, which bounds the work on a large library.</summary>
    private const int EnoughLives = 60;

    /// <summary>Null where nothing could be scored.</summary>
    public Metrics? Overall => Where(_ => true);

    /// <summary>Trains the definition's method once for each fold, and scores it on the lives held out.</summary>
    /// <exception cref="FleetException">The definition is wrong, or the method lacks a need once lives are held out.</exception>
    public static Backtest Run(
        FleetDefinition definition, IReadOnlyList<Life> library, TrainingJob job, int folds = Fold.UsualCount, TimeGrid? grid = null)
    {
        DefinitionRules.Demand(definition);
        return Run(definition, Fold.Split(library, folds), grid ?? TimeGrid.For(library), job);
    }

    /// <summary>The same for folds that are given, and a definition that has been checked.</summary>
    public static Backtest Run(FleetDefinition definition, IReadOnlyList<Fold> folds, TimeGrid grid, TrainingJob job)
    {
        var scored = new List<ScoredPrognosis>();
        foreach (var (index, fold) in folds.Index())
        {
            var part = job.Part((double)index / folds.Count, (index + 1.0) / folds.Count);
            var model = Model.Train(new TrainingSet(definition, fold.Training), part.Part(0, 0.7));
            scored.AddRange(Score(model, fold.HeldOut, grid, part.Part(0.7, 1)));
        }

        var asked = folds.SelectMany(fold => fold.HeldOut).Where(life => life.Failed).Sum(life => grid.Cuts(life).Count());
        return new(scored, asked - scored.Count, definition.Confidence);
    }

    /// <summary>
    /// What a model's own training found on held-out lives, or else a backtest of its definition on the library that it was
    /// trained on. Null where too few lives failed.
    /// </summary>
    public static BacktestSummary? Summarize(Model model, IReadOnlyList<Life> library, TrainingJob job)
    {
        if (model.Learned.Backtest is not null || library.Count(life => life.Failed) < BacktestSummary.LeastLives)
        {
            return model.Learned.Backtest;
        }

        try
        {
            var folds = Fold.Enough(Fold.Split(library, Fold.UsualCount), EnoughLives);
            return BacktestSummary.Of(Run(model.Definition, folds, TimeGrid.For(library), job).Overall);
        }
        catch (FleetException)
        {
            // The method cannot do without some of the lives that were held out.
            return null;
        }
    }

    /// <summary>Scores a trained model on lives that it has not seen, in their order.</summary>
    public static IReadOnlyList<ScoredPrognosis> Score(Model model, IReadOnlyList<Life> lives, TimeGrid grid, TrainingJob job) =>
        [.. job.Map(lives, life => grid.Score(model, life).ToList()).SelectMany(life => life)];

    /// <summary>
    /// The prognoses made from one share of a life up to another, such as its last third. Null where there are none.
    /// </summary>
    public Metrics? Stage(double from, double to) => Where(one => one.Age >= from * one.End && one.Age < to * one.End);

    private Metrics? Where(Func<ScoredPrognosis, bool> chosen) =>
        Scored.Where(chosen).ToList() is { Count: > 0 } some ? new(some, Confidence) : null;
}
