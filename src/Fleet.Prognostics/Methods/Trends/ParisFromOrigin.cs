using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Methods.Trends;

/// <summary>
/// The Paris-Erdogan law of a crack that was next to nothing at age 0 (Zio and Di Maio 2012, eq. 23). Its depth is a power of
/// its age, x = threshold (t / T)^p with p = 2 / (2 - m), so the logarithms lie on a line of slope p. A clock that wanders
/// at random adds to the logarithm a random walk in 1 / t, which makes the early readings count for less.
/// </summary>
internal static class ParisFromOrigin
{
    /// <summary>A depth at age 0 has no place on the line, but can refute it. For that it counts as read at this share of the present age.</summary>
    private const double Youngest = 0.01;

    /// <summary>A crack that first reads 0 starts from this share of the threshold.</summary>
    private const double LeastStart = 1e-14;

    /// <summary>The slopes that stand for all, in standard errors from the best.</summary>
    private static readonly double[] Scores = [-3, -2.25, -1.5, -0.75, 0, 0.75, 1.5, 2.25, 3];

    /// <summary>The walk's variance from half the present age on, in units of the variance of a reading's logarithm.</summary>
    private static readonly double[] WalkRatios = [0.03, 0.3, 3, 30];

    /// <summary>Its rivals: the same law with a head start, in present ages. The longest is all but exponential growth.</summary>
    private static readonly double[] HeadStarts = [0.1, 0.3, 1, 3, 10];

    /// <summary>
    /// Laws that span the likely exponents. Their weights add to the belief that the crack had no head start. There are none
    /// where the indicator falls or is not positive, or where the exponent is given as 2 or more.
    /// </summary>
    public static WeighedLaw[] Weigh(WearPath path, double? exponent, double prior)
    {
        var read = Array.ConvertAll(path.Points, point => point with { Value = path.Indicator(point.Value) });
        var points = Array.FindAll(read, point => point.Age > 0);
        if (exponent >= 2 || path.Span < 0 || points.Any(point => point.Value <= 0))
        {
            return [];
        }

        var given = 2 / (2 - exponent);
        var line = Fit(points, 0, given).Line;
        var tested = read[0] is { Age: 0, Value: > 0 } ? [read[0] with { Age = Math.Min(Youngest * path.LastAge, points[0].Age) }, .. points] : points;
        var logEvidence = Fit(tested, 0, given).LogEvidence;
        var rivals = HeadStarts.Average(ahead => Math.Exp(Math.Min(Fit(tested, ahead * path.LastAge, given).LogEvidence - logEvidence, 100)));
        (double Slope, double Density)[] slopes = given is { } slope
            ? [(slope, 1)]
            : Array.ConvertAll(Scores, score => (line.Rate + (score * Math.Sqrt(line.RateVariance)), StudentT.PDF(0, 1, points.Length - 2, score)));

        // A slope below 1 is growth that slows down, which no crack's does.
        var possible = Array.FindAll(slopes, one => one.Slope >= 1);
        var total = possible.Sum(one => one.Density) + (slopes.Sum(one => one.Density) * rivals * (1 - prior) / prior);
        return total > 0 ? Array.ConvertAll(possible, one => Law(path, line, one.Slope, one.Density / total)) : [];
    }

    /// <summary>The line of the depth's logarithm over that of the age, and how well it explains the points.</summary>
    private static (Projection Line, double LogEvidence) Fit(TrendPoint[] points, double headStart, double? slope)
    {
        var last = points[^1].Age + headStart;
        var logAges = Array.ConvertAll(points, point => Math.Log((point.Age + headStart) / last));
        var logDepths = Array.ConvertAll(points, point => Math.Log(point.Value));
        var noises = Array.ConvertAll(points, point => 1 / point.Count);
        var clock = Array.ConvertAll(points, point => -last / (point.Age + headStart));
        var (line, logLikelihood) = DriftFit.Average([.. WalkRatios.Select(ratio => DriftFit.Filter(logAges, logDepths, noises, ratio, clock))]);
        return (line, logLikelihood + (slope is { } given ? StudentT.PDFLn(line.Rate, Math.Sqrt(line.RateVariance), points.Length - 2, given) : 0));
    }

    /// <summary>For one slope. The share of the life that has passed is (x / threshold)^(1 / p), and it has grown evenly since age 0.</summary>
    private static WeighedLaw Law(WearPath path, Projection line, double slope, double weight)
    {
        var pull = line.Covariance / line.RateVariance;
        var logDepth = line.Level + (pull * (slope - line.Rate));
        var variance = Math.Max(line.LevelVariance - (pull * line.Covariance), 0) / (slope * slope);
        var wandering = line.Diffusion / (slope * slope);
        var stretch = path.Span / Math.Max(path.Start, LeastStart * path.Span);
        var shareAtStart = Math.Pow(1 + stretch, -1 / slope);
        var origin = -shareAtStart / (1 - shareAtStart);
        var risen = (1 - origin) * Math.Exp((logDepth - Math.Log(path.Indicator(1))) / slope);
        var rate = risen / path.LastAge;
        return new(new(stretch, 1 - (1 / slope)) { ProgressWhenNew = origin }, weight, new(origin + risen, rate)
        {
            LevelVariance = risen * risen * variance,
            RateVariance = rate * rate * (variance + wandering),
            Covariance = risen * rate * variance,
            Diffusion = risen * rate * wandering,
        });
    }
}
