using Fleet.Prognostics.Tests.Methods.Matching;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Methods.Similarity;

public sealed class SimilarityMethodTests
{
    private static readonly FleetDefinition Published = Examples.Definition(
        "similarity",
        "similarity.window=3",
        "similarity.lambda=1e-4",
        "similarity.gamma=0.8",
        "similarity.spread=0",
        "similarity.longest-life=300");

    [Fact]
    public void The_figures_are_those_of_the_papers_equations()
    {
        // Lives of 96 and 160 rise from 0 to 1, so the grid is the readings' own. The asset follows the first, and the
        // middle of its window is at a half.
        Life[] library = [Examples.Life("fast", 96, age => age / 96), Examples.Life("slow", 160, age => age / 160)];
        var distance = 2 * Math.Pow(0.6 * ((1 / 96.0) - (1 / 160.0)), 2);
        var asset = Examples.Readings(49, age => age / 96);
        var similarity = Math.Exp(-distance / 1e-4);
        var (fast, slow) = (0.8 * (1 - (0.8 * similarity)), 0.8 * similarity * 0.2);
        var unknown = 0.2 * (1 - (0.8 * similarity));
        var total = fast + slow + unknown;

        var prognosis = Published.Train(library).Explain(asset);

        Assert.Equal([("fast", 47), ("slow", 79)], prognosis.Evidence.Matches.Select(match => (match.Life.Asset, match.Rul)));
        Assert.Equal((47 + (79 * similarity)) / (1 + similarity), prognosis.Remaining!.Rul, 1e-3);
        Assert.Equal(unknown / total, prognosis.Figure("ignorance"), 1e-4);
        Assert.Equal(((47 * fast) + (79 * slow) + (251 / 2.0 * unknown)) / total, prognosis.Figure("pignistic_mean"), 1e-2);
        Assert.Equal(prognosis.Figure("pignistic_mean"), prognosis.Remaining.Distribution.Mean, 1e-6);
        Assert.Equal(slow / total, prognosis.Figure("belief_of_reaching_mean"), 1e-4);
        Assert.Equal((slow + unknown) / total, prognosis.Figure("plausibility_of_reaching_mean"), 1e-4);

        // The ignorance of 0.125 is above the risk of 0.1, and below that of 0.2.
        Assert.Equal(0, prognosis.Figure("belief_bound"));
        Assert.Equal(47, (Published with { Risk = 0.2 }).Train(library).Explain(asset).Figure("belief_bound"));
    }

    [Fact]
    public void A_removed_reference_hands_its_weight_to_those_that_went_on_for_longer()
    {
        static double Wear(double age) => age / 100;
        var model = Published.Train(
            Examples.Life("early", 96, Wear),
            Examples.Life("removed", 120, Wear, failed: false),
            Examples.Life("late", 160, Wear));

        // Kaplan-Meier gives a third to the first failure and two thirds to the second.
        Assert.Equal((46 + (2 * 110)) / 3.0, model.Explain(Examples.Readings(50, Wear)).Remaining!.Rul, 1e-3);
    }

    [Fact]
    public void An_asset_first_read_in_mid_life_is_matched_on_what_was_seen()
    {
        var model = Examples.Definition("similarity", "similarity.window=60").Train(Examples.Life("only", 128, age => age / 128));

        Assert.Equal(38, model.Explain(Examples.Readings(90, age => age / 128)[85..]).Evidence.Matches[0].Rul, 1e-6);
    }

    [Fact]
    public void Many_signals_still_tell_the_life_when_half_of_them_are_dead()
    {
        var random = new Random(1);
        Life Simulate(int end, int dead) => new(
            new($"unit-{end}"),
            [
                .. Enumerable.Range(1, end).Select(age => new Reading(age, Enumerable.Range(0, 12)
                    .Select(signal => signal < dead ? double.NaN : Normal.Sample(random, Math.Pow((double)age / end, 2), 0.02))
                    .ToArray())),
            ],
            end,
            failed: true);
        string[] signals = [.. Enumerable.Range(0, 12).Select(signal => $"s{signal}")];
        var definition = Examples.Definition("similarity", "similarity.compare=signals") with { Signals = signals };
        var model = definition.Train(Enumerable.Range(0, 20).Select(life => Simulate(80 + (2 * life), dead: 0)));

        Assert.Equal(15, model.Explain(Simulate(101, dead: 6).Readings.Take(86)).Remaining!.Rul, 2.0);
    }
}
