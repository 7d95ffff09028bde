using System.Numerics;
using System.Numerics.Tensors;
using Fleet.Prognostics.Numerics;
using MathNet.Numerics.Distributions;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace Fleet.Prognostics.Tests.Numerics;

public sealed class VectorRandomTests
{
    private static readonly float[] Draws = Draw(seed: 1, stream: 0, blocks: 1 << 19);

    [Fact]
    [Trait(NarrowProcessorTests.Kernel, "random")]
    public void Each_lane_is_a_plain_xoshiro_generator_under_the_Box_Muller_transform()
    {
        var key = (long)Seeds.Mix(1, 0);
        var draws = Draw(seed: 1, stream: 0, blocks: 200);
        for (var lane = 0; lane < VectorMath.Lanes; lane++)
        {
            uint[] state =
                [.. Enumerable.Range(0, 4).Select(word => (uint)(Seeds.Mix(key, (8 * word) + (lane / 2)) >> (32 * (lane % 2))))];
            for (var block = 0; block < 200; block += 2)
            {
                var bits = Next(state);
                var radius = Math.Sqrt(-2 * Math.Log(((bits >> 1) + 0.5) / (1L << 31))) * (bits % 2 == 0 ? 1 : -1);
                var angle = (int)Next(state) * Math.PI / (1L << 32);

                Assert.Equal(radius * Math.Sin(angle), draws[(block * VectorMath.Lanes) + lane], 1e-4);
                Assert.Equal(radius * Math.Cos(angle), draws[((block + 1) * VectorMath.Lanes) + lane], 1e-4);
            }
        }
    }

    [Fact]
    public void Normal_numbers_fall_where_they_should_far_into_both_tails()
    {
        // Quarters of a standard deviation out to 4.5, and the tails beyond, where about 28 draws are due on each side.
        var counts = new int[38];
        foreach (var draw in Draws)
        {
            counts[Math.Clamp((int)MathF.Floor(4 * draw) + 19, 0, 37)]++;
        }

        double Below(int bin) => bin == 0 ? 0 : bin == 38 ? 1 : Normal.CDF(0, 1, (bin - 19) / 4.0);
        Assert.All(counts, (count, bin) =>
        {
            var expected = Draws.Length * (Below(bin + 1) - Below(bin));
            Assert.Equal(expected, count, 4 * Math.Sqrt(expected));
        });
    }

    [Fact]
    public void Uniform_numbers_fall_where_they_should_far_into_both_tails()
    {
        const int Count = 1 << 20;
        var random = new VectorRandom(seed: 1, stream: 0);
        var draws = Enumerable.Range(0, Count).Select(_ => random.NextUniform()).ToArray();

        Assert.All([0.5, 0.1, 1e-2, 1e-3, 1e-4, 3e-5], share =>
        {
            var allowance = 4 * Math.Sqrt(Count * share * (1 - share));
            Assert.Equal(Count * share, draws.Count(draw => draw < share), allowance);
            Assert.Equal(Count * share, draws.Count(draw => draw >= 1 - share), allowance);
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(16)]
    [InlineData(32)]
    public void Neighbouring_lanes_and_blocks_are_unrelated(int lag)
    {
        var sizes = Array.ConvertAll(Draws[..1_000_000], draw => ((draw * draw) - 1) / MathF.Sqrt(2));

        Assert.Equal(0, TensorPrimitives.Dot<float>(Draws.AsSpan(0, 900_000), Draws.AsSpan(lag, 900_000)) / 900_000, 0.004);
        Assert.Equal(0, TensorPrimitives.Dot<float>(sizes.AsSpan(0, 900_000), sizes.AsSpan(lag, 900_000)) / 900_000, 0.004);
    }

    [Fact]
    public void The_first_numbers_of_neighbouring_streams_are_unrelated()
    {
        var firsts = Enumerable.Range(0, 20_001).Select(stream => Draw(1, stream, 1)[0]).ToArray();

        Assert.Equal(1, firsts.Average(draw => draw * draw), 0.04);
        Assert.Equal(0, firsts.Zip(firsts[1..], (one, next) => one * next).Average(), 0.03);
    }

    private static float[] Draw(int seed, int stream, int blocks)
    {
        var values = new Floats[blocks];
        new VectorRandom(seed, stream).FillNormal(values);
        return values.Flat().ToArray();
    }

    private static uint Next(uint[] state)
    {
        var (first, second, third, fourth) = (state[0], state[1], state[2], state[3]);
        (state[0], state[1], state[2]) = (first ^ second ^ fourth, first ^ second ^ third, first ^ third ^ (second << 9));
        state[3] = BitOperations.RotateLeft(second ^ fourth, 11);
        return BitOperations.RotateLeft(first + fourth, 7) + first;
    }
}
