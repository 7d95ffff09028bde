using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Methods.Hazard;
using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Methods.Auto;

/// <summary>The candidates' forecasts for lives that had no part in their training or scaling, fold by fold.</summary>
internal sealed class CrossValidation(TrainingSet set, Candidate[] candidates, TimeGrid grid, CrossValidation.Replayed[][] folds)
{
    /// <summary>Folds are run until so many failed lives are held out.</summary>
    private const int EnoughLives = 60;
    private const int EnoughLivesWithLaw = 20;

    /// <summary>A fold's members learn from no more lives than this. Hazard is quick, and learns from more.</summary>
    private const int MostTrainingLives = 300;
    private const int MostLivesForHazard = 3000;

    private readonly BlendFitter fitter = new(
        set.Definition, Array.ConvertAll(candidates, one => one.Prior), BlendWeights.ByOwnError, membersAreCalibrated: true);

    private readonly LogScore logScore = LogScore.For(set.Definition, set.Library);

    /// <summary>How many failed lives were held out.</summary>
    public int Failures { get; } = folds.Sum(fold => fold.Count(one => one.Life is { Failed: true, Cuts.Count: > 0 }));

    private IEnumerable<Replayed> Lives => folds.SelectMany(fold => fold);

    /// <param name="set">The library.</param>
    /// <param name="candidates">The members of the blend.</param>
    /// <param name="withHazard">Whether to try the method hazard beside them.</param>
    /// <param name="grid">The ages at which lives are asked.</param>
    /// <param name="job">Takes the progress.</param>
    public static CrossValidation Run(TrainingSet set, Candidate[] candidates, bool withHazard, TimeGrid grid, TrainingJob job)
    {
        var enough = Candidates.HasLaw(set.Definition) ? EnoughLivesWithLaw : EnoughLives;
        var folds = set.Failures.Count < 2 ? [] : Fold.Enough(Fold.Split(set.Library, Fold.UsualCount), enough);
        return new(set, candidates, grid, [.. folds.Select((fold, index) =>
            HoldOut(set.Definition, fold, candidates, withHazard, grid, job.Part((double)index / folds.Count, (index + 1.0) / folds.Count)))]);
    }

    public Blend FitBlend() => fitter.Fit([.. Lives.Select(one => one.Life)]);

    public Pool FitPool(Blend blend) => FitPool(Lives, blend);

    /// <summary>One candidate's error alone. Call it only where there are <see cref="Failures"/>.</summary>
    public double Rmse(int candidate) => new Metrics(
        [.. from one in Lives where one.Life.Failed from cut in one.Life.Cuts select Scored(one.Life, cut, Quantiles.ToDistribution(cut.Members[candidate]))],
        set.Definition.Confidence).Rmse;

    /// <summary>The mean log score of a pool. Call it only where hazard was tried.</summary>
    public double Score(Blend blend, Pool pool) => pool.Score(Cuts(Lives, blend), logScore);

    /// <summary>The choice's own backtest, or null where it scored no failure.</summary>
    public BacktestSummary? Summarize(Blend whole) => ScoreChoice(whole) is var scored && scored.Exists(one => one.Failed)
        ? BacktestSummary.Of(
            new(scored.FindAll(one => one.Failed), set.Definition.Confidence, scored.FindAll(one => !one.Failed)),
            Window.Usual(set.Definition, set.Library) is { } window ? WarningMetrics.Summarize(scored, window, grid.Step) : null)
        : null;

    /// <summary>
    /// Each life is scored by a blend fitted to other lives of its own fold, since the members of the other folds have learned from it,
    /// and by a pool fitted to the other half of the lives.
    /// </summary>
    public List<ScoredPrognosis> ScoreChoice(Blend whole)
    {
        Pool[] pools = [.. Enumerable.Range(0, 2).Select(half => FitPool(folds.SelectMany(fold => fold.Where((_, index) => index % 2 != half)), whole))];
        return
        [
            .. from fold in folds
               from part in Enumerable.Range(0, Fold.UsualCount)
               let blend = fitter.Fit([.. fold.Where((_, index) => index % Fold.UsualCount != part).Select(one => one.Life)], Failures)
               from one in fold.Where((_, index) => index % Fold.UsualCount == part)
               from cut in one.Life.Cuts.Zip(one.Hazard)
               where grid.CutAfter(cut.First.Age) < one.Life.End
               select Scored(one.Life, cut.First, pools[part % 2].Apply(Quantiles.ToDistribution(blend.Apply(cut.First.Members)), cut.Second)),
        ];
    }

    private static Replayed[] HoldOut(FleetDefinition definition, Fold fold, Candidate[] candidates, bool withHazard, TimeGrid grid, TrainingJob job)
    {
        var set = new TrainingSet(definition, LifeSampler.Sample(fold.Training, MostTrainingLives));
        var models = AutoMethod.TrainEach(candidates.Select(one => one.Method.MissingNeed(set) is null ? one.Method : null), set, job.Part(0, 0.8));
        var wider = withHazard && fold.Training.Count > MostTrainingLives ? new(definition, LifeSampler.Sample(fold.Training, MostLivesForHazard)) : set;
        var hazard = withHazard && new HazardMethod().MissingNeed(wider) is null ? HazardModel.Train(wider, job.Part(0.8, 0.9)) : null;
        return job.Part(0.9, 1).Map(fold.HeldOut, life =>
        {
            var prepared = set.Prepare(life);
            var cuts = grid.CalibrationCuts(prepared.Ages, life.End, life.Failed).Where(cut => prepared.Ages[cut] >= life.Entry).ToArray();
            var byHazard = Replay(hazard, wider == set ? prepared : wider.Prepare(life), life.Covariates, cuts);
            var byMember = Array.ConvertAll(models, model => Replay(model, prepared, life.Covariates, cuts));
            var answered = Enumerable.Range(0, cuts.Length).Where(cut => Array.Exists(byMember, member => member[cut] is not null)).ToList();
            var said = answered.ConvertAll(cut => new HeldOutCut(prepared.Ages[cuts[cut]], Complete(Array.ConvertAll(byMember, member => member[cut]))));
            return new Replayed(new(life.Id, life.End, life.Failed, said, life.Weight), [.. answered.Select(cut => byHazard[cut])]);
        });
    }

    private static RulDistribution?[] Replay(IMethodModel? model, PreparedLife life, Covariates covariates, int[] cuts)
    {
        var (tracker, seen) = (model?.NewTracker(), 0);
        return Array.ConvertAll(cuts, cut =>
        {
            for (; seen <= cut; seen++)
            {
                tracker?.Observe(life[seen]);
            }

            return tracker?.Predict(explain: false, covariates)?.Distribution;
        });
    }

    /// <summary>A member that has no answer at a cut is given the mean of those that have, much as the blend would do without it.</summary>
    private static double[][] Complete(RulDistribution?[] members)
    {
        var answers = Array.ConvertAll(members, member => member is null ? null : Quantiles.Of(member));
        var even = new Blend([.. members.Select(_ => 1.0 / members.Length)], 1);
        return Array.ConvertAll(answers, answer => answer ?? even.Apply(answers));
    }

    private Pool FitPool(IEnumerable<Replayed> lives, Blend blend) =>
        Cuts(lives, blend) is var cuts && cuts.Exists(cut => cut.Life.Failed)
            ? Pool.Fit(cuts, logScore, Math.Min(grid.Step / logScore.Reach, 1))
            : Pool.WearAlone;

    private List<PooledCut> Cuts(IEnumerable<Replayed> lives, Blend blend) =>
    [
        .. from one in lives
           from cut in one.Life.Cuts.Zip(one.Hazard)
           let asked = grid.CutAfter(cut.First.Age)
           where cut.Second is not null && asked < one.Life.End
           select new PooledCut(one.Life, cut.First.Age, asked, Quantiles.ToDistribution(blend.Apply(cut.First.Members)), cut.Second!),
    ];

    private ScoredPrognosis Scored(HeldOutLife life, HeldOutCut cut, RulDistribution said) =>
        new(life.Id, cut.Age, life.End, RemainingLife.Of(said, null, set.Definition))
        {
            Failed = life.Failed,
            Weight = life.Weight,
            Asked = grid.CutAfter(cut.Age),
        };

    /// <summary>A held-out life, and what hazard said at each of its cuts where it was tried.</summary>
    internal sealed record Replayed(HeldOutLife Life, RulDistribution?[] Hazard);
}
