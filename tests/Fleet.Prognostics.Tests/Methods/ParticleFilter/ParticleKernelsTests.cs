using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Numerics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace Fleet.Prognostics.Tests.Methods.ParticleFilter;

[Trait(NarrowProcessorTests.Kernel, "particles")]
public sealed class ParticleKernelsTests
{
    private const int Blocks = 8;
    private const int Count = Blocks * VectorMath.Lanes;

    private readonly VectorRandom random = new(1, 0);

    [Fact]
    public void Growth_agrees_with_a_plain_loop()
    {
        var (states, logRates, paces, noise) = (Column(), Column(), Column(), Column());
        var expected =
            Each(at => Math.Min(At(states, at) + Math.Exp(At(logRates, at) + At(paces, at) + 0.3 + (1.7 * At(noise, at))), 5));

        ParticleKernels.Grow(states, logRates, paces, noise, 0.3f, 1.7f, 5);

        AssertNear(expected, states);
    }

    [Fact]
    public void Failures_are_timed_once_and_within_their_step()
    {
        var (before, after, times) = (Column(-4), Column(), Column());
        var expected = Each(at => At(times, at) < 0 && At(after, at) >= 0
            ? 10 + (2 * At(before, at) / (At(before, at) - At(after, at)))
            : At(times, at));

        var running = ParticleKernels.MarkFailures(before, after, failure: 0, start: 10, length: 2, times);

        AssertNear(expected, times);
        Assert.Equal(expected.Count(time => time < 0), running);
    }

    [Fact]
    public void Weighing_agrees_with_a_plain_loop()
    {
        var (logWeights, residuals, results) = (Column(), Column(), Column());
        var expected = Each(at => At(logWeights, at) - (1.5 * Math.Pow(At(residuals, at), 2)));

        ParticleKernels.Weigh(logWeights, residuals, precision: 3, results);

        AssertNear([.. expected.Select(value => value - expected.Max())], results);
    }

    [Fact]
    public void Systematic_resampling_agrees_with_a_plain_search()
    {
        for (var trial = 0; trial < 50; trial++)
        {
            var weights = ParticleCloud.Normalise(ParticleCloud.Normal(Blocks, -10, trial / 8.0, random));
            var (offset, total) = (random.NextUniform(), 0.0);
            var edges = Each(at => total += At(weights, at));
            var expected = Enumerable.Range(0, 200).Select(pointer =>
                Array.FindIndex(edges, edge => edge >= total * (pointer + 1 - offset) / 200));

            Assert.Equal(expected, ParticleKernels.Ancestors(weights, 200, offset).Take(200));
        }
    }

    private static double At(Floats[] column, int particle) => column.Flat()[particle];

    private static double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, Count).Select(value)];

    [Fact]
    public void Clamping_ruling_out_and_the_range_agree_with_plain_loops()
    {
        var (states, logWeights) = (new Floats[2], new Floats[2]);
        new VectorRandom(3, 0).FillNormal(states);
        var plain = states.Flat().ToArray();

        Assert.Equal((plain.Min(), plain.Max()), ParticleKernels.Range(states));
        ParticleKernels.RuleOutFailed(states, 0.5f, logWeights);
        Assert.Equal(plain.Select(state => state >= 0.5f ? ParticleKernels.RuledOut : 0), logWeights.Flat().ToArray());
        states.Flat()[0] = float.NaN;
        ParticleKernels.Clamp(states, -1, 0.5f);
        Assert.Equal([0.5f, .. plain[1..].Select(state => Math.Clamp(state, -1, 0.5f))], states.Flat().ToArray());
    }

    private static void AssertNear(double[] expected, Floats[] actual) =>
        Assert.All(expected, (value, particle) => Assert.Equal(value, At(actual, particle), 1e-4));

    private Floats[] Column(double mean = 0) => ParticleCloud.Normal(Blocks, mean, 1, random);
}
