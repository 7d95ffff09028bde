global using Floats = System.Runtime.Intrinsics.Vector512<float>;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Fleet.Prognostics.Numerics;

/// <summary>
/// Arithmetic on blocks of 16 floats, which the runtime splits where the processor's vectors are narrower. The exponential and
/// the logarithm are series without special cases: faster than the runtime's, and the same to the bit on any vector width.
/// Only a processor without fused multiply-add rounds them otherwise.
/// </summary>
internal static class VectorMath
{
    public const int Lanes = 16;

    /// <summary>What stands for zero in a logarithm.</summary>
    public const float Tiny = 1e-37f;

    private const int MantissaBits = 23;
    private const float LogOfTwo = 0.69314718f;

    public static int BlocksFor(int count) => (count + Lanes - 1) / Lanes;

    public static Span<float> Flat(this Floats[] blocks) => MemoryMarshal.Cast<Floats, float>(blocks.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats All(float value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats MultiplyAdd(Floats left, Floats right, float addend) =>
        Vector512.MultiplyAddEstimate(left, right, Vector512.Create(addend));

    /// <summary>To a relative error of 1e-6. Arguments are held within ±87, so the result is positive and finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats Exp(Floats value)
    {
        // Adding 1.5 × 2^23 rounds to a whole number, and leaves that number in the lowest bits.
        const float Rounder = 12_582_912;
        value = Vector512.MinNative(Vector512.MaxNative(value, All(-87)), All(87));
        var rounded = MultiplyAdd(value, All(1 / LogOfTwo), Rounder);
        var twos = rounded - All(Rounder);

        // The first part of ln 2 has so few bits that its product is exact, also where the processor cannot fuse it with the sum.
        var rest = Vector512.MultiplyAddEstimate(twos, All(-0.693359375f), value);
        rest = Vector512.MultiplyAddEstimate(twos, All(2.12194440e-4f), rest);
        var series = MultiplyAdd(rest, All(1f / 720), 1f / 120);
        series = MultiplyAdd(series, rest, 1f / 24);
        series = MultiplyAdd(series, rest, 1f / 6);
        series = MultiplyAdd(series, rest, 0.5f);
        series = MultiplyAdd(series, rest, 1);
        series = MultiplyAdd(series, rest, 1);
        return (series.AsInt32() + (rounded.AsInt32() << MantissaBits)).AsSingle();
    }

    /// <summary>To a relative error of 1e-6. Arguments below <see cref="Tiny"/> count as that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats Log(Floats value)
    {
        // The value is 2^power × mantissa, with the mantissa between √½ and √2; ln(mantissa) is 2 artanh(ratio).
        var bits = Vector512.MaxNative(value, All(Tiny)).AsInt32();
        var power = (bits - All(0.70710678f).AsInt32()) >> MantissaBits;
        var mantissa = (bits - (power << MantissaBits)).AsSingle();
        var ratio = (mantissa - Floats.One) / (mantissa + Floats.One);
        var square = ratio * ratio;
        var series = MultiplyAdd(square, All(2f / 7), 2f / 5);
        series = MultiplyAdd(series, square, 2f / 3);
        series = MultiplyAdd(series, square, 2);
        return Vector512.MultiplyAddEstimate(Vector512.ConvertToSingle(power), All(LogOfTwo), series * ratio);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<Floats> values)
    {
        var sum = Floats.Zero;
        foreach (var block in values)
        {
            sum += block;
        }

        return Total(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<Floats> left, ReadOnlySpan<Floats> right)
    {
        var sum = Floats.Zero;
        for (var block = 0; block < left.Length; block++)
        {
            sum = Vector512.MultiplyAddEstimate(left[block], right[block], sum);
        }

        return Total(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<Floats> left, ReadOnlySpan<Floats> right, ReadOnlySpan<Floats> weights)
    {
        var sum = Floats.Zero;
        for (var block = 0; block < left.Length; block++)
        {
            sum = Vector512.MultiplyAddEstimate(left[block] * weights[block], right[block], sum);
        }

        return Total(sum);
    }

    /// <summary>Sets each target to keep × target + gain × source + shift.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Blend(Span<Floats> target, double keep, ReadOnlySpan<Floats> source, double gain, double shift = 0)
    {
        var (keeps, gains) = (All((float)keep), All((float)gain));
        for (var block = 0; block < target.Length; block++)
        {
            target[block] = Vector512.MultiplyAddEstimate(target[block], keeps, MultiplyAdd(source[block], gains, (float)shift));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Exp(ReadOnlySpan<Floats> values, Span<Floats> results)
    {
        for (var block = 0; block < values.Length; block++)
        {
            results[block] = Exp(values[block]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Log(ReadOnlySpan<Floats> values, Span<Floats> results)
    {
        for (var block = 0; block < values.Length; block++)
        {
            results[block] = Log(values[block]);
        }
    }

    // Lane by lane, since the order of a vector sum may depend on the processor.
    private static double Total(Floats block)
    {
        var total = 0.0;
        for (var lane = 0; lane < Lanes; lane++)
        {
            total += block[lane];
        }

        return total;
    }
}
