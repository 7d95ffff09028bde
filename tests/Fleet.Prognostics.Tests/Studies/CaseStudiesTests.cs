using Fleet.Prognostics.Models;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Tests.Studies;

public sealed class CaseStudiesTests
{
    public static TheoryData<string> Names => [.. CaseStudies.All.Select(study => study.Name)];

    // The expected figures come from a simulation of the papers' equations in Python.
    [Theory]
    [InlineData("crack", 716, 84)]
    [InlineData("crack-ensemble", 626, 35)]
    [InlineData("blade-creep", 2420, 234)]
    public void Lives_last_as_long_as_the_papers_equations_say(string name, double mean, double spread)
    {
        var ends = CaseStudies.Find(name)!.Lives(600, seed: 1).Select(life => life.End).ToList();

        Assert.Equal(mean, ends.Mean(), 0.15 * spread);
        Assert.Equal(spread, ends.StandardDeviation(), 0.12 * spread);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_seed_and_a_number_give_one_life(string name)
    {
        var study = CaseStudies.Find(name)!;

        Assert.Equal(Values(study.Life(seed: 3, number: 2)), Values(study.Lives(2, seed: 3)[1]));
        Assert.NotEqual(Values(study.Life(seed: 3, number: 2)), Values(study.Life(seed: 2, number: 3)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_life_fits_the_definition_of_its_case(string name)
    {
        var study = CaseStudies.Find(name)!;
        var life = study.Life(seed: 1, number: 1);

        Assert.Empty(DefinitionRules.Check(study.Definition with { Method = "survival" }));
        Assert.NotEmpty(life.Readings);
        Assert.All(life.Readings, reading => Assert.True(Tracker.Fits(reading, study.Definition.Columns.Length)));
    }

    private static double[] Values(Life life) => [.. life.Readings.SelectMany(reading => reading.Values.ToArray())];
}
