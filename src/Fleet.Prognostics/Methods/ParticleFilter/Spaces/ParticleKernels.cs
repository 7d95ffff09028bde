using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Fleet.Prognostics.Numerics;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.ParticleFilter.Spaces;

/// <summary>The inner loops of the filter.</summary>
internal static class ParticleKernels
{
    /// <summary>The logarithm of the weight of a particle that is ruled out.</summary>
    public const float RuledOut = -1e30f;

    /// <summary>Adds exp(log rate + pace + shift + spread × noise) to each state, up to the ceiling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Grow(
        Floats[] states, Floats[] logRates, Floats[] paces, Floats[] noise, float shift, float spread, float ceiling)
    {
        for (var block = 0; block < states.Length; block++)
        {
            var growth = Exp(logRates[block] + paces[block] + MultiplyAdd(noise[block], All(spread), shift));
            states[block] = Vector512.MinNative(states[block] + growth, All(ceiling));
        }
    }

    /// <summary>
    /// Gives each particle that has passed the failure level in this step its time, by interpolation, and counts those that
    /// still have none. No time is a negative one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int MarkFailures(Floats[] before, Floats[] after, float failure, float start, float length, Floats[] times)
    {
        var running = Vector512<int>.Zero;
        for (var block = 0; block < times.Length; block++)
        {
            var open = Vector512.LessThan(times[block], Floats.Zero);
            var failed = open & Vector512.GreaterThanOrEqual(after[block], All(failure));
            if (failed.AsInt32() != Vector512<int>.Zero)
            {
                var growth = Vector512.MaxNative(after[block] - before[block], All(Tiny));
                var share = Vector512.MaxNative(All(failure) - before[block], Floats.Zero) / growth;
                times[block] = Vector512.ConditionalSelect(failed, MultiplyAdd(share, All(length), start), times[block]);
            }

            running -= (open ^ failed).AsInt32();
        }

        return Vector512.Sum(running);
    }

    /// <summary>Rules out the particles at or past the failure level, since the asset still works.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RuleOutFailed(Floats[] states, float failure, Floats[] logWeights)
    {
        for (var block = 0; block < states.Length; block++)
        {
            var failed = Vector512.GreaterThanOrEqual(states[block], All(failure));
            logWeights[block] = Vector512.ConditionalSelect(failed, All(RuledOut), logWeights[block]);
        }
    }

    /// <summary>
    /// Takes half of precision × residual² from each log weight, and shifts the results so that the greatest is 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Weigh(Floats[] logWeights, Floats[] residuals, double precision, Floats[] results)
    {
        var factor = (float)(precision / 2);
        for (var block = 0; block < results.Length; block++)
        {
            results[block] = logWeights[block] - (residuals[block] * residuals[block] * factor);
        }

        Blend(results, 1, results, 0, -Range(results).Greatest);
    }

    /// <summary>Holds each value within two bounds. NaN becomes the upper one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Clamp(Floats[] values, float least, float most)
    {
        for (var block = 0; block < values.Length; block++)
        {
            var capped = Vector512.ConditionalSelect(Vector512.LessThan(values[block], All(most)), values[block], All(most));
            values[block] = Vector512.MaxNative(capped, All(least));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (float Least, float Greatest) Range(Floats[] values)
    {
        var (least, greatest) = (values[0], values[0]);
        foreach (var block in values)
        {
            least = Vector512.MinNative(least, block);
            greatest = Vector512.MaxNative(greatest, block);
        }

        var range = (Least: least[0], Greatest: greatest[0]);
        for (var lane = 1; lane < Lanes; lane++)
        {
            range = (MathF.Min(range.Least, least[lane]), MathF.Max(range.Greatest, greatest[lane]));
        }

        return range;
    }

    /// <summary>
    /// Systematic resampling: the particle that each of <paramref name="count"/> evenly spaced pointers falls on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Ancestors(Floats[] weights, int count, double offset)
    {
        // Each particle claims the first pointer not yet taken, and one with no pointer is overwritten: no branch to mispredict.
        var flat = weights.Flat();
        var ancestors = new int[count + 1];
        var (scale, reached, taken) = (count / Sum(weights), offset, 0);
        for (var particle = 0; particle < flat.Length; particle++)
        {
            ancestors[taken] = particle;
            reached += flat[particle] * scale;
            taken = Math.Min(double.ConvertToIntegerNative<int>(reached), count);
        }

        // Rounding may leave the last pointer unclaimed, and it must not go to a particle without weight.
        ancestors[taken] = 0;
        var latest = 0;
        for (var pointer = 0; pointer < count; pointer++)
        {
            var gain = ancestors[pointer] - latest;
            latest += gain & ~(gain >> 31);
            ancestors[pointer] = latest;
        }

        return ancestors;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Floats[] Gather(Floats[] column, int[] ancestors, int blocks)
    {
        var gathered = GC.AllocateUninitializedArray<Floats>(blocks);
        var from = column.Flat();
        var to = gathered.Flat();
        for (var particle = 0; particle < to.Length; particle++)
        {
            to[particle] = from[ancestors[particle]];
        }

        return gathered;
    }
}
