using Fleet.Prognostics.Tests.Methods.Matching;
using Fleet.Studies.Reproduction;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Tests.Studies;

public sealed class PublishedFiguresTests
{
    // The paper has a width of 0.3. On the first eight of these libraries a dense process in SciPy has 0.28, and covers 0.89.
    [Fact]
    public void The_first_form_of_the_Gaussian_process_is_as_narrow_as_published_and_covers()
    {
        var study = new SteelCreepCase();
        var definition = study.Definition with { Method = "gpr", Settings = GaussianProcessExperiment.Settings("state-over-time", "3", "matern", "rq,poly3") };

        var stages = (
            from seed in Enumerable.Range(1, 10)
            let model = definition.Train(study.Lives(10, seed))
            let lives = study.Lives(100, seed, first: 1001)
            from stage in (double[])[0.3, 0.6, 0.8, 0.95]
            select ExplainedPrognosis.Measure(Array.ConvertAll(lives, life => ExplainedPrognosis.At(model, life, stage)))).ToList();

        Assert.InRange(stages.Average(stage => stage.Metrics.IntervalWidth / stage.MeanRul), 0.2, 0.35);
        Assert.InRange(stages.Average(stage => stage.Metrics.Coverage), 0.85, 0.96);
    }

    // Least squares through the origin on the logarithms, in NumPy, gives 92.
    [Fact]
    public void Relevance_vectors_with_the_Paris_law_come_near_a_plain_fit_through_the_origin()
    {
        var study = new CrackCase { Interval = 50 };
        var model = (study.Definition with { Method = "rvm", Settings = new Dictionary<string, string> { ["rvm.law"] = "paris" } }).Train();

        var errors = Enumerable.Range(1, 3)
            .SelectMany(seed => study.Lives(100, seed, first: 1001))
            .Select(life => ExplainedPrognosis.Along(model, [life], reading => reading.Time >= 300).Select(one => one.Scored.Error).RootMeanSquare());

        Assert.InRange(errors.Where(double.IsFinite).Median(), 0, 115);
    }

    [Fact]
    public void With_noise_the_merges_stand_in_the_order_of_the_papers_table()
    {
        var figures = new KalmanEnsembleExperiment().Run(seed: 1)
            .Where(finding => finding.Figure is "noisy, median: score" or "noisy, weighted mean: score" or "noisy, Kalman: score")
            .ToList();

        Assert.Equal(3, figures.Count);
        Assert.Equal(figures.OrderBy(finding => finding.Published), figures.OrderBy(finding => finding.Ours));
    }
}
