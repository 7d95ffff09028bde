using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Numerics;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.ParticleFilter.Filtering;

/// <summary>Moves the particles of one cloud through time.</summary>
/// <param name="space">The law and its noise.</param>
/// <param name="cloud">The particles, which are changed in place.</param>
/// <param name="keepsPace">Whether the asset has shown that it will not go back to the fleet's pace.</param>
/// <param name="random">The source of the noise.</param>
internal sealed class Motion(StateSpace space, ParticleCloud cloud, bool keepsPace, VectorRandom random)
{
    /// <summary>
    /// A signal that stalls is seldom an asset that has stopped wearing, so no slower pace than half is kept up.
    /// </summary>
    public const double SlowestKept = -0.7;

    private readonly Floats[] logRates = GC.AllocateUninitializedArray<Floats>(cloud.Blocks);
    private readonly Floats[] noise = GC.AllocateUninitializedArray<Floats>(cloud.Blocks);
    private readonly double usualPace = keepsPace ? Math.Max(Dot(cloud.Paces, cloud.Weights()), SlowestKept) : 0;
    private (double Steps, float Shift, float Spread) stride;

    private Action<double> FindLogRates => field ??= space.Law.Bind(cloud.States, LawValues(space, cloud), logRates);

    /// <summary>The logarithm of the law's rate in one state, under each particle's parameters.</summary>
    public static Floats[] LogRatesAt(double state, StateSpace space, ParticleCloud cloud)
    {
        var (states, logRates) = (new Floats[cloud.Blocks], new Floats[cloud.Blocks]);
        states.Flat().Fill((float)state);
        space.Law.LogRates(states, LawValues(space, cloud), logRates);
        return logRates;
    }

    /// <summary>Crosses a time from an age in the law's own steps, or in longer ones where those would be too many.</summary>
    public void Cross(double age, double time)
    {
        if (space.Law.StrideFrom(age) is not null)
        {
            for (double end = age + time, length; end - age > 1e-9 * end; age += length)
            {
                length = Math.Min(space.Law.StrideFrom(age)!.Value, end - age);
                Stride(age, length / space.Step);
            }

            return;
        }

        // Rounded to a float, so that the time unit does not change the count of strides or the noise.
        var steps = (double)(float)Math.Min(time / space.Step, 1e15);
        var strides = (int)Math.Clamp(Math.Round(steps), 1, 4 * space.FineSteps);
        for (var taken = 0; taken < strides && steps > 1e-9; taken++)
        {
            Stride(age + (time * taken / strides), steps / strides);
        }
    }

    /// <summary>One move that is worth any number of the law's steps: its noise has the mean and variance of their sum.</summary>
    public void Stride(double age, double steps)
    {
        if (steps != stride.Steps)
        {
            var ownVariance = space.ProcessNoise * space.ProcessNoise;
            var variance = Math.Log(1 + ((Math.Exp(ownVariance) - 1) / steps));
            var shift = space.Pace.Mean + Math.Log(steps * space.Step) + ((ownVariance - variance) / 2);
            stride = (steps, (float)shift, (float)Math.Sqrt(variance));
        }

        FindLogRates(age + (steps * space.Step / 2));
        random.FillNormal(noise);
        ParticleKernels.Grow(cloud.States, logRates, cloud.Paces, noise, stride.Shift, stride.Spread, (float)(2 * space.Failure));
        if (space.AdditiveNoise > 0)
        {
            random.FillNormal(noise);
            Blend(cloud.States, 1, noise, space.AdditiveNoise * Math.Sqrt(steps));
        }

        if (space.PaceDrift > 0)
        {
            var forgetting = steps * space.Step / space.PaceMemory;
            var kept = Math.Exp(-forgetting);
            var share = forgetting > 1e-6 ? (1 - (kept * kept)) / (2 * forgetting) : 1;
            random.FillNormal(noise);
            Blend(cloud.Paces, kept, noise, Math.Sqrt(space.PaceDrift * steps * share), (1 - kept) * usualPace);
        }
    }

    /// <summary>Each particle's value of each parameter, as the law takes it.</summary>
    private static Floats[][] LawValues(StateSpace space, ParticleCloud cloud)
    {
        var values = new Floats[space.Priors.Length][];
        for (int index = 0, unknown = 0; index < values.Length; index++)
        {
            var (prior, parameter) = (space.Priors[index], space.Law.Parameters[index]);
            var column = values[index] = GC.AllocateUninitializedArray<Floats>(cloud.Blocks);
            if (prior.Spread == 0)
            {
                column.Flat().Fill((float)parameter.ForLaw(prior, prior.Mean));
            }
            else if (prior.IsLogarithmic && !parameter.IsLogarithmic)
            {
                Exp(cloud.Unknown(unknown++), column);
            }
            else
            {
                cloud.Unknown(unknown++).CopyTo(column, 0);
            }
        }

        return values;
    }
}
