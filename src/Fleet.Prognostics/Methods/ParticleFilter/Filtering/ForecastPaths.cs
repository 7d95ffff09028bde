using System.Runtime.CompilerServices;
using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Numerics;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.ParticleFilter.Filtering;

/// <summary>Runs copies of the particles on to failure. Each run takes the same paths.</summary>
internal sealed class ForecastPaths(StateSpace space, ParticleCloud cloud, double age, bool keepsPace, Prior modelError, long stream)
{
    private const int LeastPaths = 512;
    private const int Knots = 65;

    /// <summary>
    /// A signal that has stalled or healed may be a stuck sensor or a pause. One path in so many goes on at the fleet's pace,
    /// so that the lower bound does not rest on the stall.
    /// </summary>
    private const int PathsForOneThatResumes = 4;

    /// <summary>
    /// Paths that are still running at this multiple of the median life stop there, so that the mean is finite.
    /// </summary>
    private const double FarthestMultiple = 10;

    /// <summary>The distribution of the remaining life. Null where most paths do not fail within reach.</summary>
    public RulDistribution? FailureTimes()
    {
        var (paths, motion, slowness) = Start();
        var (times, before) = (new Floats[paths.Blocks], new Floats[paths.Blocks]);
        times.Flat().Fill(-1);
        var (elapsed, reach, running) = (0.0, (double)(float)(space.Reach / space.Step), paths.Count);
        while (running > 0 && elapsed < reach)
        {
            var steps = StrideAfter(elapsed);
            paths.States.CopyTo(before, 0);
            motion.Stride(age + (elapsed * space.Step), steps);
            running =
                ParticleKernels.MarkFailures(before, paths.States, (float)space.Failure, (float)elapsed, (float)steps, times);
            elapsed += steps;
            if (2 * running <= paths.Count)
            {
                reach = Math.Min(reach, Math.Max(FarthestMultiple * elapsed, space.FineSteps));
            }
        }

        return 2 * running > paths.Count ? null : Summarise(times.Flat(), slowness.Flat(), (float)elapsed);
    }

    /// <summary>The paths' states at each of some times that rise from 0, by interpolation within a stride.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float[][] StatesAt(double[] times)
    {
        var (paths, motion, slowness) = Start();
        var states = Array.ConvertAll(times, _ => new float[paths.Count]);
        var next = new int[paths.Count];
        var due = new double[paths.Count];
        var before = new Floats[paths.Blocks];
        var last = Math.Min(times[^1] / ParticleKernels.Range(slowness).Least, space.Reach) / space.Step;
        for (double elapsed = 0, steps; elapsed <= last; elapsed += steps)
        {
            steps = StrideAfter(elapsed);
            paths.States.CopyTo(before, 0);
            motion.Stride(age + (elapsed * space.Step), steps);
            var covered = elapsed + steps > last ? double.MaxValue : elapsed + steps;
            for (var path = 0; path < due.Length; path++)
            {
                while (due[path] <= covered)
                {
                    var share = (float)Math.Min((due[path] - elapsed) / steps, 1);
                    states[next[path]++][path] = float.Lerp(before.Flat()[path], paths.States.Flat()[path], share);
                    due[path] = next[path] < times.Length
                        ? times[next[path]] / slowness.Flat()[path] / space.Step
                        : double.PositiveInfinity;
                }
            }
        }

        return states;
    }

    private double StrideAfter(double elapsed) =>
        space.Law.StrideFrom(age + (elapsed * space.Step)) / space.Step ?? Math.Max(1, Math.Floor(elapsed / space.FineSteps));

    /// <summary>
    /// The model's error is a factor on each path's time, which neither a reading nor the fleet's pace takes back.
    /// </summary>
    private (ParticleCloud Paths, Motion Motion, Floats[] Slowness) Start()
    {
        var random = new VectorRandom(space.Seed, stream);
        var paths = cloud.Resample(cloud.Weights(), Math.Max(cloud.Blocks, BlocksFor(LeastPaths)), random);
        if (keepsPace && space.Anchor is null)
        {
            LiftStalledPaces(paths);
            var paces = paths.Paces.Flat();
            for (var path = 0; path < paces.Length; path += PathsForOneThatResumes)
            {
                paces[path] = Math.Max(paces[path], 0);
            }
        }

        var slowness = ParticleCloud.Normal(paths.Blocks, modelError.Mean, modelError.Spread, random);
        Exp(slowness, slowness);
        return (paths, new Motion(space, paths, keepsPace, random), slowness);
    }

    /// <summary>
    /// No path sets out at less than half of the pace that it has averaged since age 0. That bounds the forecast of a stalled
    /// signal, and leaves alone an asset that was always slow. Only a steady law with a known start gives that average.
    /// </summary>
    private void LiftStalledPaces(ParticleCloud paths)
    {
        if (space is not { Law.IsSteady: true, Initial: { } initial } || age <= 0)
        {
            return;
        }

        var logRates = Motion.LogRatesAt(initial.Mean, space, paths).Flat();
        var paces = paths.Paces.Flat();
        var shift = space.Pace.Mean + (space.ProcessNoise * space.ProcessNoise / 2);
        for (var path = 0; path < paces.Length; path++)
        {
            var meanRate = Math.Max(paths.States.Flat()[path] - initial.Mean, Tiny) / age;
            paces[path] = Math.Max(paces[path], (float)(Math.Log(meanRate) - logRates[path] - shift + Motion.SlowestKept));
        }
    }

    private RulDistribution Summarise(Span<float> steps, ReadOnlySpan<float> slowness, float unfinished)
    {
        for (var path = 0; path < steps.Length; path++)
        {
            steps[path] = slowness[path] * (steps[path] < 0 ? unfinished : steps[path]);
        }

        steps.Sort();
        Span<double> times = stackalloc double[Knots];
        Span<double> probabilities = stackalloc double[Knots];
        for (var knot = 0; knot < Knots; knot++)
        {
            // Knots are closest in the tails. On average, the k-th of n draws has k / (n + 1) of the probability below it.
            probabilities[knot] = (1 - Math.Cos(Math.PI * knot / (Knots - 1))) / 2;
            var rank = Math.Clamp((probabilities[knot] * (steps.Length + 1)) - 1, 0, steps.Length - 1);
            var below = Math.Min((int)rank, steps.Length - 2);
            times[knot] = space.Step * double.Lerp(steps[below], steps[below + 1], rank - below);
        }

        return RulDistribution.FromCumulative(times, probabilities);
    }
}
