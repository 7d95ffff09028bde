using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Methods.Auto;

/// <summary>The candidates' forecasts for lives that had no part in their training or scaling, fold by fold.</summary>
internal sealed class CrossValidation(FleetDefinition definition, Candidate[] candidates, HeldOutLife[][] folds)
{
    /// <summary>Folds are run until so many failed lives are held out.</summary>
    private const int EnoughLives = 60;
    private const int EnoughLivesWithLaw = 20;

    /// <summary>A fold's members learn from no more lives than this.</summary>
    private const int MostTrainingLives = 300;

    private readonly BlendFitter fitter = new(
        definition, Array.ConvertAll(candidates, one => one.Prior), BlendWeights.ByOwnError, membersAreCalibrated: true);

    /// <summary>How many failed lives were held out.</summary>
    public int Failures { get; } = folds.Sum(fold => fold.Count(life => life is { Failed: true, Cuts.Count: > 0 }));

    public static CrossValidation Run(TrainingSet set, Candidate[] candidates, TimeGrid grid, TrainingJob job)
    {
        var enough = Candidates.HasLaw(set.Definition) ? EnoughLivesWithLaw : EnoughLives;
        var folds = set.Failures.Count < 2 ? [] : Fold.Enough(Fold.Split(set.Library, Fold.UsualCount), enough);
        return new(set.Definition, candidates, [.. folds.Select((fold, index) => HoldOut(
            new TrainingSet(set.Definition, Thinning.Evenly(fold.Training, MostTrainingLives)),
            fold.HeldOut,
            candidates,
            grid,
            job.Part((double)index / folds.Count, (index + 1.0) / folds.Count)))]);
    }

    public Blend FitBlend() => fitter.Fit([.. folds.SelectMany(fold => fold)]);

    /// <summary>One candidate's error alone. Call it only where there are <see cref="Failures"/>.</summary>
    public double Rmse(int candidate) =>
        new Metrics(
            [.. folds.SelectMany(fold => fold).SelectMany(life => Score(life, cut => cut.Members[candidate]))],
            definition.Confidence).Rmse;

    /// <summary>
    /// The blend's own backtest. Each life is scored by a blend fitted to other lives of its own fold, since the members of
    /// the other folds have learned from it.
    /// </summary>
    public IReadOnlyList<ScoredPrognosis> ScoreBlend() =>
    [
        .. from fold in folds
           from part in Enumerable.Range(0, Fold.UsualCount)
           let blend = fitter.Fit([.. fold.Where((_, index) => index % Fold.UsualCount != part)], Failures)
           from life in fold.Where((_, index) => index % Fold.UsualCount == part)
           from scored in Score(life, cut => blend.Apply(cut.Members))
           select scored,
    ];

    private static HeldOutLife[] HoldOut(
        TrainingSet set, IReadOnlyList<Life> lives, Candidate[] candidates, TimeGrid grid, TrainingJob job)
    {
        var models = AutoMethod.TrainEach(
            candidates.Select(one => one.Method.MissingNeed(set) is null ? one.Method : null), set, job.Part(0, 0.9));
        return job.Part(0.9, 1).Map(lives, life => Replay(set.Prepare(life), models, grid));
    }

    /// <summary>
    /// A member that has no answer at a cut is given the mean of those that have, much as the blend would do without it.
    /// </summary>
    private static HeldOutLife Replay(PreparedLife life, IMethodModel?[] models, TimeGrid grid)
    {
        var trackers = Array.ConvertAll(models, model => model?.NewTracker());
        var even = new Blend([.. models.Select(_ => 1.0 / models.Length)], 1);
        var cuts = new List<HeldOutCut>();
        var seen = 0;
        foreach (var cut in grid.CalibrationCuts(life.Ages, life.End, life.Failed))
        {
            for (; seen <= cut; seen++)
            {
                foreach (var tracker in trackers)
                {
                    tracker?.Observe(life[seen]);
                }
            }

            var answers = Array.ConvertAll(
                trackers, tracker => tracker?.Predict(false) is { } forecast ? Quantiles.Of(forecast.Distribution) : null);
            if (answers.Any(answer => answer is not null))
            {
                cuts.Add(new(life.Ages[cut], Array.ConvertAll(answers, answer => answer ?? even.Apply(answers))));
            }
        }

        return new(life.Id, life.End, life.Failed, cuts);
    }

    private IEnumerable<ScoredPrognosis> Score(HeldOutLife life, Func<HeldOutCut, double[]> forecast) =>
        from cut in life.Failed ? life.Cuts : []
        select new ScoredPrognosis(
            life.Id, cut.Age, life.End, RemainingLife.Of(Quantiles.ToDistribution(forecast(cut)), null, definition));
}
