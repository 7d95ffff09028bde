using Fleet.Prognostics.Numerics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace Fleet.Prognostics.Tests.Numerics;

[Trait(NarrowProcessorTests.Kernel, "arithmetic")]
public sealed class VectorMathTests
{
    [Fact]
    public void The_exponential_and_the_logarithm_agree_with_the_runtime()
    {
        for (var power = -85f; power < 86; power += 0.0137f)
        {
            var value = MathF.Exp(power);

            Assert.Equal(1, VectorMath.Exp(VectorMath.All(power))[0] / Math.Exp(power), 1e-6);
            Assert.Equal(Math.Log(value), VectorMath.Log(VectorMath.All(value))[0], 1e-6 * Math.Abs(Math.Log(value)));
        }
    }

    [Theory]
    [InlineData(float.NegativeInfinity)]
    [InlineData(-1e30f)]
    [InlineData(0f)]
    [InlineData(1e30f)]
    [InlineData(float.PositiveInfinity)]
    public void Extreme_arguments_give_finite_results(float value)
    {
        Assert.InRange(VectorMath.Exp(VectorMath.All(value))[0], float.Epsilon, float.MaxValue);
        Assert.InRange(VectorMath.Log(VectorMath.All(value))[0], -86, 89);
    }

    [Fact]
    public void Sums_and_blends_agree_with_plain_loops()
    {
        var (left, right, random) = (new Floats[3], new Floats[3], new VectorRandom(1, 0));
        random.FillNormal(left);
        random.FillNormal(right);
        var pairs = left.Flat().ToArray().Zip(right.Flat().ToArray()).ToList();

        Assert.Equal(pairs.Sum(pair => pair.First), VectorMath.Sum(left), 1e-4);
        Assert.Equal(pairs.Sum(pair => pair.First * pair.Second), VectorMath.Dot(left, right), 1e-4);
        Assert.Equal(pairs.Sum(pair => pair.First * pair.Second * pair.Second), VectorMath.Dot(left, right, right), 1e-4);
        VectorMath.Blend(left, 2, right, -3, 0.5);
        Assert.All(pairs, (pair, index) => Assert.Equal((2 * pair.First) - (3 * pair.Second) + 0.5, left.Flat()[index], 1e-5));
    }
}
