using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Methods.Forest.Curves;
using Fleet.Prognostics.Methods.Forest.Features;
using Fleet.Prognostics.Methods.Forest.Lessons;
using Fleet.Prognostics.Methods.Forest.Networks;
using Fleet.Prognostics.Methods.Forest.Trees;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Methods.Forest;

/// <summary>
/// Draws examples, gives removed lives likely ends, fits a <see cref="Panel"/>, and blends it by held-out lives.
/// </summary>
internal sealed class ForestTrainer
{
    private const int MostLives = 1200;
    private const int MostCalibrationLives = 300;

    private readonly TrainingSet set;
    private readonly ForestSettings settings;
    private readonly PreparedLife[] lives;
    private readonly FeatureMap map;
    private readonly LifeGroups groups;

    /// <summary>A little past the horizon, in typical lives. Nothing is spent on telling apart longer remaining lives.</summary>
    private readonly double farthest;

    public ForestTrainer(TrainingSet set, ForestSettings settings)
    {
        this.set = set;
        this.settings = settings;
        lives = Thinning.Evenly([.. set.Lives.Where(CanTeach).OrderByDescending(life => life.Failed)], MostLives);
        map = FeatureMap.Fit(set, lives);
        groups = new(lives);
        farthest = 1.07 * (set.Definition.Horizon ?? double.PositiveInfinity) / map.TypicalLife;
    }

    public static bool CanTeach(PreparedLife life) => life.Count > 0 && life.Ages[0] < life.End;

    public ForestModel Train(TrainingJob job)
    {
        var examples = Examples.Draw(lives, map, job.Part(0, 0.1));
        if (!lives.All(life => life.Failed))
        {
            examples = new LikelyEnds(set, lives, map).Complete(examples, groups, farthest, job.Part(0.1, 0.3));
        }

        examples = [.. examples.OrderBy(example => example.Left)];
        var panel = Fit(examples, job.Part(0.3, 0.95));
        var prior = panel.Prior(lives.Length);
        var blend = new BlendFitter(set.Definition, prior, BlendWeights.ByJointError, membersAreCalibrated: false)
            .Fit(HoldOut(panel, job.Part(0.95, 1)));
        return new(map, panel.Trim(blend.Weights), blend, Witnesses.Of(set, lives, examples, map));
    }

    private Panel Fit(Example[] examples, TrainingJob job) => new(
        Grove.Grow(examples, map, groups, farthest, settings, scaled: false, job.Part(0, 0.3)),
        Committee.Train(examples, map, groups, farthest, 1, job.Part(0.3, 0.7)),
        map.IsWide ? null : Grove.Grow(examples, map, groups, farthest, settings, scaled: true, job.Part(0.7, 1)),
        map.IsWide ? null : Precedents.Of(lives, examples, map));

    private HeldOutLife[] HoldOut(Panel panel, TrainingJob job)
    {
        var positions = groups.Count > 1 ? Thinning.Evenly([.. Enumerable.Range(0, lives.Length)], MostCalibrationLives) : [];
        var grid = new TimeGrid(map.TypicalLife / TimeGrid.UsualCuts);
        var heldOut = new HeldOutLife[positions.Length];
        job.ForEach(positions.Length, index =>
        {
            var life = lives[positions[index]];
            heldOut[index] = new(life.Id, life.End, life.Failed, [.. Replay(panel, positions[index], grid)]);
        });
        return heldOut;
    }

    /// <summary>What the learners that are blind to a life say of it at each cut.</summary>
    private IEnumerable<HeldOutCut> Replay(Panel panel, int position, TimeGrid grid)
    {
        var life = lives[position];
        var course = panel.Precedents?.NewCourse();
        var seen = 0;
        foreach (var example in Examples.Along(life, position, map, 1, 0, grid.CalibrationCuts(life.Ages, life.End, life.Failed)))
        {
            for (; seen < life.Count && life.Ages[seen] <= example.Age; seen++)
            {
                course?.Observe(life.Ages[seen] / map.TypicalLife, life[seen]);
            }

            var answers = panel.Ask(example.Features, course, member => !groups.Sees(member, position), position);
            yield return new(
                example.Age, Array.ConvertAll(answers, answer => Array.ConvertAll(answer, left => left * map.TypicalLife)));
        }
    }
}
