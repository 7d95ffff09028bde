using System.Runtime.CompilerServices;
using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.ParticleFilter.Spaces;

/// <summary>
/// For particles whose state is wear: the share of the law's time from the start to the threshold that the damage stands for.
/// Wear grows steadily under any law, so the law is integrated once, into this table, and a step of any length is exact.
/// The table goes on in a straight line at both ends.
/// </summary>
internal sealed class WearGauge(double[] wear, double[] readings) : IGauge
{
    private const int Knots = 64;

    /// <summary>
    /// The logit of the share of the damage at failure at which the table stops, short of a logit sensor's pole.
    /// </summary>
    private const double LastLogit = 6.5;

    /// <summary>Integrates a law between two levels of damage, and gives the logarithm of the time that it takes.</summary>
    public static (WearGauge Gauge, double LogDuration) Integrate(
        ILaw law, ReadOnlySpan<double> values, double start, double failure, IGauge gauge)
    {
        // Knots are even in the logit, so that they are close where a power law or a logit sensor bends most.
        var first = Math.Min(Math.Log(start / (failure - start)), LastLogit - 1);
        var (wear, readings) = (new double[Knots], new double[Knots]);
        var reference = law.LogRate((start + failure) / 2, values);
        var (previous, slowness) = (0.0, 0.0);
        for (var knot = 0; knot < Knots; knot++)
        {
            var damage = failure / (1 + Math.Exp(-first - ((LastLogit - first) * knot / (Knots - 1))));
            var next = Slowness(reference - law.LogRate(damage, values));
            if (knot > 0)
            {
                var middle = Slowness(reference - law.LogRate((previous + damage) / 2, values));
                wear[knot] = wear[knot - 1] + ((damage - previous) * (slowness + (4 * middle) + next) / 6);
            }

            readings[knot] = gauge.Reading(damage);
            (previous, slowness) = (damage, next);
        }

        var duration = wear[^1] + ((failure - previous) * slowness);
        for (var knot = 1; knot < Knots; knot++)
        {
            wear[knot] = Math.Max(wear[knot] / duration, wear[knot - 1] + 1e-9);
        }

        return (new(wear, readings), Math.Log(duration) - reference);
    }

    public static WearGauge Read(RecordReader reader)
    {
        var (wear, readings) = (reader.ReadArray<double>(), reader.ReadArray<double>());
        return wear.Length > 1 && wear.Length == readings.Length
            ? new(wear, readings)
            : throw new InvalidDataException("A stored law is damaged. Train the model again.");
    }

    public double Reading(double state)
    {
        var knot = 1;
        return Reading(state, ref knot);
    }

    /// <summary>The same, searching from the knot that served last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Reading(double state, ref int knot)
    {
        var at = knot;
        while (at < wear.Length - 1 && state > wear[at])
        {
            at++;
        }

        while (at > 1 && state <= wear[at - 1])
        {
            at--;
        }

        knot = at;
        return readings[at - 1] + ((readings[at] - readings[at - 1]) * (state - wear[at - 1]) / (wear[at] - wear[at - 1]));
    }

    /// <summary>Within the table: a reading better than new means no wear.</summary>
    public double State(double reading)
    {
        var sign = Math.Sign(readings[^1] - readings[0]);
        var knot = Array.FindIndex(readings, expected => sign * (expected - reading) > 0);
        return knot switch
        {
            < 0 => 1,
            0 => 0,
            _ => double.Lerp(wear[knot - 1], wear[knot], (reading - readings[knot - 1]) / (readings[knot] - readings[knot - 1])),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Residuals(Floats[] states, double reading, double noise, Floats[] residuals)
    {
        var from = states.Flat();
        var to = residuals.Flat();
        var (knot, precision) = (1, 1 / noise);
        for (var particle = 0; particle < from.Length; particle++)
        {
            to[particle] = (float)((reading - Reading(from[particle], ref knot)) * precision);
        }
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteArray<double>(wear);
        writer.WriteArray<double>(readings);
    }

    private static double Slowness(double logarithm) => Math.Exp(Math.Clamp(logarithm, -60, 60));
}
