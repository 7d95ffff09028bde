using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Fleet.Prognostics.Numerics.VectorMath;
using Words = System.Runtime.Intrinsics.Vector512<uint>;

namespace Fleet.Prognostics.Numerics;

/// <summary>
/// Sixteen xoshiro128++ generators side by side (Blackman and Vigna 2021). A seed gives the same numbers on any vector width.
/// </summary>
internal sealed class VectorRandom
{
    private Generators generators;

    public VectorRandom(long seed, long stream)
    {
        var key = (long)Seeds.Mix(seed, stream);
        Span<ulong> bits = stackalloc ulong[2 * Lanes];
        for (var index = 0; index < bits.Length; index++)
        {
            bits[index] = Seeds.Mix(key, index);
        }

        var words = MemoryMarshal.Cast<ulong, Words>(bits);
        generators = new(words[0], words[1], words[2], words[3]);
    }

    /// <summary>From 0 up to, and not including, 1.</summary>
    public double NextUniform() => generators.Next()[0] / 4_294_967_296.0;

    /// <summary>Standard normal numbers, by the Box-Muller transform. The tails reach 6.6 standard deviations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillNormal(Span<Floats> values)
    {
        var local = generators;
        for (var block = 0; block < values.Length; block += 2)
        {
            var bits = local.Next();
            var uniform = MultiplyAdd(Vector512.ConvertToSingle((bits >> 1).AsInt32()), All(1f / (1L << 31)), 1f / (1L << 32));
            var radius = Vector512.Sqrt(Log(uniform) * -2);

            // The angle covers half a turn. The bit that the radius left over picks the half.
            var angle = Vector512.ConvertToSingle(local.Next().AsInt32()) * (MathF.PI / (1L << 32));
            radius ^= (bits << 31).AsSingle();
            values[block] = radius * Sine(angle);
            if (block + 1 < values.Length)
            {
                values[block + 1] = radius * Cosine(angle);
            }
        }

        generators = local;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Sine(Floats angle)
    {
        var square = angle * angle;
        var series = MultiplyAdd(square, All(1f / 362_880), -1f / 5040);
        series = MultiplyAdd(series, square, 1f / 120);
        series = MultiplyAdd(series, square, -1f / 6);
        return MultiplyAdd(series, square, 1) * angle;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Cosine(Floats angle)
    {
        var square = angle * angle;
        var series = MultiplyAdd(square, All(-1f / 3_628_800), 1f / 40_320);
        series = MultiplyAdd(series, square, -1f / 720);
        series = MultiplyAdd(series, square, 1f / 24);
        series = MultiplyAdd(series, square, -0.5f);
        return MultiplyAdd(series, square, 1);
    }

    private struct Generators(Words first, Words second, Words third, Words fourth)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Words Next()
        {
            var result = Rotate(first + fourth, 7) + first;
            var shifted = second << 9;
            third ^= first;
            fourth ^= second;
            second ^= third;
            first ^= fourth;
            third ^= shifted;
            fourth = Rotate(fourth, 11);
            return result;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Words Rotate(Words bits, int places) => (bits << places) | (bits >> (32 - places));
    }
}
