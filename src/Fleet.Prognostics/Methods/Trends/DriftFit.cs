namespace Fleet.Prognostics.Methods.Trends;

/// <summary>
/// How well a law explains a path, and how far its line can be trusted. Progress is taken as a random walk with drift, seen
/// through noise that is either constant or grows with the wear. The ratio of walk to noise is averaged over a grid by its
/// restricted likelihood, so a few noisy points cannot pass for a steady process.
/// </summary>
internal sealed record DriftFit(Projection Line, double LogLikelihood)
{
    /// <summary>The walk's variance over the whole path, in units of the noise variance at the last point.</summary>
    private static readonly double[] WalkRatios = [0.3, 3, 30, 300, 1e4];

    /// <summary>The noise variance of each point's progress, up to a common factor, under the likelier kind of noise.</summary>
    public double[] Noises { get; private init; } = [];

    /// <summary>Likelihoods are densities of the wear, so that different laws can be compared.</summary>
    public static DriftFit Of(WearPath path, GrowthLaw law)
    {
        var (progress, slopes) = path.Straightened(law);
        var times = Array.ConvertAll(path.Points, point => (point.Age - path.LastAge) / path.Duration);
        var fits = new List<DriftFit>();
        foreach (var growth in (ReadOnlySpan<double>)[0, Math.Max(law.Stretch, 10)])
        {
            var noises = new double[path.Count];
            for (var point = 0; point < path.Count; point++)
            {
                var size = slopes[point] * (1 + (growth * Math.Clamp(path.Steady[point], 0, 1)));
                noises[point] = size * size / path.Points[point].Count;
            }

            var unit = noises[^1] * path.Points[^1].Count;
            fits.AddRange(WalkRatios.Select(ratio => Filter(times, progress, noises, ratio * unit) with { Noises = noises }));
        }

        var (line, logLikelihood) = Average(fits);

        // The priors are flat in the first wear and in the logarithm of the rate, which mean the same under every law.
        var logScales = slopes.Skip(1).Sum(Math.Log) - Math.Log(Math.Max(Math.Abs(line.Rate), Math.Sqrt(line.RateVariance)));
        var perTime = line with
        {
            Rate = line.Rate / path.Duration,
            RateVariance = line.RateVariance / (path.Duration * path.Duration),
            Covariance = line.Covariance / path.Duration,
            Diffusion = line.Diffusion / path.Duration,
        };
        return new(perTime, logLikelihood + logScales) { Noises = fits.MaxBy(fit => fit.LogLikelihood)!.Noises };
    }

    /// <summary>
    /// Generalised least squares for one ratio, in linear time: a Kalman filter of the walk whitens the values and the times
    /// alike, and the drift is the regression of the one on the other (de Jong 1991). The common scale is estimated.
    /// The walk goes by the times, unless it is given a clock of its own.
    /// </summary>
    public static DriftFit Filter(
        ReadOnlySpan<double> times, ReadOnlySpan<double> values, ReadOnlySpan<double> noises, double walk, ReadOnlySpan<double> clock = default)
    {
        clock = clock.IsEmpty ? times : clock;
        var (value, time, variance) = (values[0], times[0], noises[0]);
        var (timeSquares, products, valueSquares) = (0.0, 0.0, 0.0);
        var (determinant, logDeterminant) = (1.0, 0.0);
        for (var point = 1; point < times.Length; point++)
        {
            variance += walk * (clock[point] - clock[point - 1]);
            var precision = 1 / (variance + noises[point]);
            var (valueSurprise, timeSurprise) = (values[point] - value, times[point] - time);
            timeSquares += precision * timeSurprise * timeSurprise;
            products += precision * timeSurprise * valueSurprise;
            valueSquares += precision * valueSurprise * valueSurprise;
            var gain = variance * precision;
            (value, time, variance) = (value + (gain * valueSurprise), time + (gain * timeSurprise), gain * noises[point]);
            determinant *= precision;
            if (determinant is < 1e-100 or > 1e100)
            {
                (determinant, logDeterminant) = (1, logDeterminant + Math.Log(determinant));
            }
        }

        var rate = products / timeSquares;
        var freedom = times.Length - 2;
        var residual = Math.Max(valueSquares - (rate * products), (1e-12 * valueSquares) + 1e-100);
        var (scale, lag) = (residual / freedom, times[^1] - time);
        var line = new Projection(value + (rate * lag), rate)
        {
            LevelVariance = scale * (variance + (lag * lag / timeSquares)),
            RateVariance = scale / timeSquares,
            Covariance = scale * lag / timeSquares,
            Diffusion = scale * walk,
        };
        return new(line, (logDeterminant + Math.Log(determinant / timeSquares) - (freedom * Math.Log(residual))) / 2);
    }

    /// <summary>The mean of fits by their likelihoods, which are summed.</summary>
    public static DriftFit Average(List<DriftFit> fits)
    {
        var best = fits.Max(fit => fit.LogLikelihood);
        var weights = fits.ConvertAll(fit => Math.Exp(fit.LogLikelihood - best));
        var total = weights.Sum();
        double Mean(Func<Projection, double> part)
        {
            var sum = 0.0;
            for (var fit = 0; fit < fits.Count; fit++)
            {
                sum += weights[fit] * part(fits[fit].Line);
            }

            return sum / total;
        }

        var (level, rate) = (Mean(line => line.Level), Mean(line => line.Rate));
        var mean = new Projection(level, rate)
        {
            LevelVariance = Mean(line => line.LevelVariance + ((line.Level - level) * (line.Level - level))),
            RateVariance = Mean(line => line.RateVariance + ((line.Rate - rate) * (line.Rate - rate))),
            Covariance = Mean(line => line.Covariance),
            Diffusion = Mean(line => line.Diffusion),
        };
        return new(mean, best + Math.Log(total));
    }
}
