using System.Numerics.Tensors;
using Fleet.Prognostics.Numerics;

namespace Fleet.Prognostics.Methods.Survival;

/// <summary>
/// The likelihood of lives under the cumulative hazard H(t) = λ r t^k, where r is each life's own hazard ratio. A life gives
/// exp(H(entry) - H(sound)) for the time in which it is known to have worked. A failure adds the hazard at its age, or
/// 1 - exp(H(sound) - H(end)) where it was only found later. Ages are shares of the longest, so that no power overflows.
/// </summary>
internal sealed class WeibullLikelihood
{
    private readonly Spans sound;
    private readonly Spans found;
    private readonly double[] foundWeights;
    private readonly double exact;
    private readonly double exactLogs;

    /// <summary>Needs a life with an age above 0. Failures at age 0 are no part of this law.</summary>
    public WeibullLikelihood(IEnumerable<(Life Life, double Ratio)> lives)
    {
        var aged = lives.Where(one => one.Life.End > 0).ToList();
        LogLongest = Math.Log(aged.Max(one => one.Life.End));
        var failures = aged.Where(one => one.Life.Failed).ToLookup(one => one.Life.SoundUntil == one.Life.End);
        sound = new([.. aged.Select(one => (one.Life.Entry, one.Life.SoundUntil, one.Life.Weight * one.Ratio))], LogLongest);
        found = new([.. failures[false].Select(one => (one.Life.SoundUntil, one.Life.End, one.Ratio))], LogLongest);
        foundWeights = [.. failures[false].Select(one => one.Life.Weight)];
        exact = failures[true].Sum(one => one.Life.Weight);
        exactLogs = failures[true].Sum(one => one.Life.Weight * (Math.Log(one.Life.End) - LogLongest));
    }

    public double LogLongest { get; }

    public double Failures => exact + foundWeights.Sum();

    /// <summary>
    /// At one shape: the greatest log likelihood up to a constant, the log of the λ that gives it, and the information on that log.
    /// With failures at known ages, λ is their number over the exposure, and the information is their number. With no failure at
    /// all, it is as if the first were about to happen (Abernethy's Weibayes).
    /// </summary>
    public (double LogLikelihood, double LogRate, double Information) At(double shape)
    {
        var exposure = TensorPrimitives.Sum<double>(sound.Exposures(shape));
        if (foundWeights.Length == 0)
        {
            var counted = exact > 0 ? exact : 1;
            var plainRate = Math.Log(counted / Math.Max(exposure, 1e-290));
            return ((exact * (Math.Log(shape) + plainRate)) + (shape * exactLogs), plainRate, counted);
        }

        // Where no life is known to have worked at all, each counts as failing halfway.
        var gaps = Array.ConvertAll(found.Exposures(shape), gap => Math.Max(gap, 1e-290));
        var inGaps = TensorPrimitives.Dot<double>(gaps, foundWeights);
        exposure = exposure > 1e-200 ? exposure : inGaps / 2;
        double Sum(double logRate, Func<double, double> term)
        {
            var rate = Math.Exp(logRate);
            return gaps.Select((gap, life) => foundWeights[life] * term(rate * gap)).Sum();
        }

        double Slope(double logRate) => exact + Sum(logRate, Share) - (Math.Exp(logRate) * exposure);
        var best = Roots.Between(Slope, Math.Log(Failures / (exposure + inGaps)) - 1, Math.Log(Failures / exposure) + 1);
        return (
            (exact * (Math.Log(shape) + best)) + (shape * exactLogs) + Sum(best, LogChance) - (Math.Exp(best) * exposure),
            best,
            (Math.Exp(best) * exposure) + Sum(best, Bend));
    }

    /// <summary>log(1 - exp(-H)): the log of the chance of failure under a cumulative hazard H.</summary>
    public static double LogChance(double hazard) => hazard < 1e-5 ? Math.Log(hazard) - (hazard / 2) : Math.Log(1 - Math.Exp(-hazard));

    /// <summary>H / (exp(H) - 1): the slope of <see cref="LogChance"/> by log H.</summary>
    public static double Share(double hazard) => hazard < 1e-5 ? 1 - (hazard / 2) : hazard > 700 ? 0 : hazard / (Math.Exp(hazard) - 1);

    /// <summary>Minus the second derivative of <see cref="LogChance"/> by log H.</summary>
    public static double Bend(double hazard) => hazard > 700 ? 0 : Share(hazard) * (Share(hazard) + hazard - 1);

    private sealed class Spans((double From, double To, double Factor)[] spans, double logLongest)
    {
        // The floor stands for age 0, whose powers then vanish.
        private readonly double[] starts = Array.ConvertAll(spans, span => Math.Max(Math.Log(span.From) - logLongest, -1e6));
        private readonly double[] ends = Array.ConvertAll(spans, span => Math.Max(Math.Log(span.To) - logLongest, -1e6));
        private readonly double[] factors = Array.ConvertAll(spans, span => span.Factor);

        private readonly double[] atStarts = new double[spans.Length];
        private readonly double[] exposures = new double[spans.Length];

        /// <summary>factor × (to^k - from^k) for each span. The next call overwrites them.</summary>
        public double[] Exposures(double shape)
        {
            TensorPrimitives.Subtract<double>(Powers(ends, shape, exposures), Powers(starts, shape, atStarts), exposures);
            TensorPrimitives.Multiply<double>(exposures, factors, exposures);
            return exposures;
        }

        private static double[] Powers(double[] logs, double shape, double[] powers)
        {
            TensorPrimitives.Multiply<double>(logs, shape, powers);
            TensorPrimitives.Max<double>(powers, -700, powers);
            TensorPrimitives.Exp<double>(powers, powers);
            return powers;
        }
    }
}
