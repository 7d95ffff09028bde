using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Numerics;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Fleet.Studies.Reproduction;

/// <summary>The paper follows one crack. This follows many, so that the one can be placed among them.</summary>
internal sealed class RelevanceVectorExperiment : IExperiment
{
    private const int TestLives = 100;
    private const int FirstAge = 300;
    private const double PublishedRmse = 76;

    private static readonly CrackCase Study = new() { Interval = 50 };

    public string Case => Study.Name;

    public string Title => "Relevance vectors and the Paris-Erdogan law (Zio and Di Maio 2012, tables 2 to 4)";

    public int SeedCount => 5;

    public IReadOnlyList<string> Notes =>
    [
        "The paper follows one crack, with no library. We follow 100 for each seed, from minute 300, and score the "
        + "inspections that the method answers.",
        "About three of our lives in ten reach the paper's RMSE. A few readings with 47% noise hardly fix the law's "
        + "exponent. Exact depths, or a library of failed lives, bring the median life below it.",
        "The paper's interval leaves out the error of the law's fit and the future course of the crack. Ours has both.",
    ];

    public IEnumerable<Finding> Run(int seed)
    {
        var lives = Study.Lives(TestLives, seed, first: 1001);
        var definition = Study.Definition with { Method = "rvm", Confidence = 0.99 };
        var alone = Model.Train(definition with { Settings = new Dictionary<string, string> { ["rvm.law"] = "paris" } }, []);
        var answers = ExplainedPrognosis.Along(alone, lives, IsScored);
        var errors = PerLifeRmse(answers);
        var metrics = new Metrics(answers.ConvertAll(answer => answer.Scored), definition.Confidence);
        yield return new(
            "share of inspections answered", 1, (double)answers.Count / lives.Sum(life => life.Readings.Count(IsScored)));
        yield return new("RMSE of the median life", PublishedRmse, errors.Median());
        yield return new("share of lives with an RMSE up to 76", null, errors.Average(error => error <= PublishedRmse ? 1 : 0));
        yield return new("coverage of the 99% interval", 1.0 / 11, metrics.Coverage);
        yield return new("median exponent m", 1.52, answers.Select(answer => answer.Figure("law.exponent")).Median());
        yield return new("median onset age", FirstAge, answers.Select(answer => answer.Figure("onset_age")).Median());

        var exact =
            PerLifeRmse(ExplainedPrognosis.Along(alone, lives.Select((life, index) => Exact(life.Id, seed, index)), IsScored));
        yield return new("exact depths: RMSE of the median life", null, exact.Median());
        yield return new("exact depths: share of lives up to 76", null, exact.Average(error => error <= PublishedRmse ? 1 : 0));

        var taught = ExplainedPrognosis.Along(Model.Train(definition, Study.Lives(50, seed)), lives, IsScored);
        yield return new("with 50 failed lives: RMSE of the median life", null, PerLifeRmse(taught).Median());
        yield return new(
            "with 50 failed lives: coverage", null, new Metrics(taught.ConvertAll(one => one.Scored), 0.99).Coverage);
    }

    private static bool IsScored(Reading reading) => reading.Time >= FirstAge;

    /// <summary>A crack of the same law, inspected by a perfect sensor.</summary>
    private static Life Exact(LifeId id, int seed, int number)
    {
        var random = Seeds.Stream(seed, number);
        var depths = new List<double> { CrackCase.InitialDepth };
        while (depths[^1] < CrackCase.Thickness)
        {
            var growth = CrackCase.Coefficient * Math.Pow(depths[^1], CrackCase.Exponent / 2);
            depths.Add(depths[^1] + (growth * LogNormal.Sample(random, 0, CrackCase.ProcessNoise)));
        }

        var inspections = Enumerable.Range(1, depths.Count - 2).Where(age => age % Study.Interval == 0);
        return new(id, [.. inspections.Select(age => new Reading(age, new[] { depths[age] }))], depths.Count - 1, failed: true);
    }

    private static double[] PerLifeRmse(List<ExplainedPrognosis> answers) =>
        [.. answers.Select(answer => answer.Scored).GroupBy(one => one.Life).Select(life => new Metrics([.. life], 0.99).Rmse)];
}
