using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Preparation;
using MathNet.Numerics;

namespace Fleet.Prognostics.Methods.ParticleFilter.Fitting;

/// <summary>
/// The fit of one law and one sensor to a library. It scores how well each reading is foreseen from those before it, and how
/// well each life's end is foreseen along the way, so that the spreads suit a long forecast even where the law is only
/// roughly true.
/// </summary>
internal sealed class LawFit
{
    /// <summary>With this weight, a life's dozen forecasts count about as much as its forty pooled readings.</summary>
    private const double ForecastWeight = 4;

    /// <summary>
    /// No law follows real readings more closely than this share of the way to failure, however clean they are.
    /// </summary>
    private const double NoiseFloor = 2e-3;

    private readonly PooledLibrary library;
    private readonly FilterSettings settings;
    private readonly double life;
    private readonly DamageScale scale;
    private readonly double failure;
    private readonly double leastNoise;
    private readonly double blur;
    private readonly Prior[] lawPriors;
    private readonly Prior[] priors;

    public LawFit(ILaw law, PooledLibrary library, FilterSettings settings, FailureLevel level, double life)
    {
        (Law, this.library, this.settings, this.life) = (law, library, settings, life);
        var start = settings.Initial?.Mean ?? library.Sensor.Level(library.Start);
        scale = DamageScale.For(settings, law, start, level.Threshold, level.Sign(start));
        failure = scale.Damage(level.Threshold);
        lawPriors = settings.PriorsOf(law, failure);

        var isLogit = library.Sensor.Range is not null;
        var way = isLogit
            ? Math.Clamp(Math.Abs(library.Sensor.Transform(level.Threshold) - library.Start), 0.01, 4)
            : Math.Abs(scale.Unit * failure);
        leastNoise = settings.SensorNoise is null ? NoiseFloor * way * Math.Sqrt(library.Pooling) : 0;
        var least = isLogit || settings.Initial is not null ? 1e-12 : 3e-3;
        var startShare = Math.Clamp(scale.Damage(start) / failure, least, 0.98);
        var noise = Math.Max(library.Noise, NoiseFloor * way);
        var anyFailed = library.Lives.Any(ended => ended.Failed);
        blur = Math.Max(2 * noise, 0.04 * way);
        priors =
        [
            new(0, settings.StatesPace(law) ? 0 : anyFailed ? 0.4 : 1.5),
            new(Math.Log(0.1), 0.8),
            new(Math.Log(5), 1.5),
            settings.ProcessNoise is { } stated ? new(Math.Log(StatedScatter(stated)), 0) : new(Math.Log(0.07), 1.2),
            new(SpecialFunctions.Logit(startShare), settings.Initial is null ? 2 : 0),
            new(Math.Log(0.01), 1.5),
            new(0, anyFailed ? 0.1 : 0),
            new(Math.Log(0.04), 1),
            new(Math.Log(settings.SensorNoise ?? noise), settings.SensorNoise is null ? 1.5 : 0),
            new(Math.Log(noise / 2), 2),
            new(0, 2),
            new(0, 2),
            new(Math.Log(library.Sensor.Gain), library.Sensor.Range <= level.Threshold && settings.SensorGain is null ? 0.2 : 0),
            .. lawPriors,
        ];
        Point = [.. priors.Select(prior => prior.Mean)];
    }

    /// <summary>The coordinates of a point, in order. Most are logarithms. The law's parameters follow them.</summary>
    private enum Axis
    {
        Pace,
        PaceSpread,
        PaceMemory,
        Scatter,
        Start,
        StartSpread,
        Failure,
        ModelError,
        Noise,
        OffsetSpread,
        OffsetMemory,
        OffsetFade,
        Gain,
        Law,
    }

    public ILaw Law { get; }

    public PooledLibrary Library => library;

    /// <summary>
    /// Minus the log probability, with a charge for each parameter of the law. Less is better, whatever the sensor.
    /// </summary>
    public double Loss { get; private set; }

    /// <summary>The Bayesian information criterion's.</summary>
    private double Charge =>
        lawPriors.Count(prior => prior.Spread > 0) * Math.Log(1 + library.Lives.Sum(ended => ended.Readings.Length)) / 2;

    private double[] Point { get; set; }

    /// <summary>
    /// Finds the law's rough shape by least squares, with each failed life's wear taken as the share of it that has passed.
    /// That has none of the likelihood's creases, so it gives the full search a safe start.
    /// </summary>
    public LawFit Sketch(CancellationToken cancellation)
    {
        Prior[] shape = [.. priors.Select((prior, axis) => IsShape((Axis)axis) ? prior : prior with { Spread = 0 })];
        (Point, var loss) = new ScoringSearch(shape, point => SketchLosses(Process(point))).Minimise(Point, cancellation);
        Loss = loss + Charge;
        return this;
    }

    /// <summary>Starts from another fit: from all of it for the same law, and from its noises for another.</summary>
    public LawFit Near(LawFit other)
    {
        Point = [.. Point.Select((own, axis) => other.Law != Law && IsShape((Axis)axis) ? own : other.Point[axis])];
        return this;
    }

    public LawFit Search(CancellationToken cancellation)
    {
        (Point, var loss) = new ScoringSearch(priors, point => Losses(Process(point))).Minimise(Point, cancellation);
        Loss = loss - library.LogSlopes + Charge;
        return this;
    }

    public FittedLaw Result()
    {
        var process = Process(Point);
        var reached = library.Lives.Select(ended => ended.Failed ? 1 : Math.Clamp(LastWear(process, ended), 0, 1)).ToList();
        var parameters = lawPriors.Index().Where(entry => entry.Item.Spread > 0).Select(entry =>
            new Figure(Law.Parameters[entry.Index].Name, entry.Item.Natural(Point[(int)Axis.Law + entry.Index])));
        return new(Law, [.. parameters], SensorAt(Point), process, life, reached.Sum(wear => Math.Pow(wear, 3)), reached.Max());
    }

    private static bool IsShape(Axis axis) => axis is Axis.Pace or Axis.Start or >= Axis.Gain;

    private static double LastWear(WearProcess process, PooledLife ended)
    {
        var filter = new WearKalman(process);
        foreach (var reading in ended.Readings)
        {
            filter.Update(reading);
        }

        return filter.Wear;
    }

    private double StatedScatter(double noise) => Math.Sqrt((Math.Exp(noise * noise) - 1) * (settings.Step ?? 1) / life) + 1e-9;

    private Sensor SensorAt(double[] point) => library.Sensor with { Gain = Math.Exp(point[(int)Axis.Gain]) };

    private WearProcess Process(double[] point)
    {
        var values =
            lawPriors.Select((prior, index) => Law.Parameters[index].ForLaw(prior, point[(int)Axis.Law + index])).ToArray();
        var start = failure * SpecialFunctions.Logistic(point[(int)Axis.Start]);
        var (gauge, logDuration) = WearGauge.Integrate(Law, values, start, failure, new DamageGauge(SensorAt(point), scale));
        var statedPace = Math.Log(life) - logDuration + (Math.Pow(settings.ProcessNoise ?? 0, 2) / 2);
        var noise = leastNoise + Size(Axis.Noise);
        var fade = SpecialFunctions.Logistic(point[(int)Axis.OffsetFade]);
        return new(
            gauge,
            settings.StatesPace(Law) ? statedPace : point[(int)Axis.Pace],
            Size(Axis.PaceSpread),
            0.2 + Size(Axis.PaceMemory),
            0.003 + Size(Axis.Scatter),
            Size(Axis.StartSpread),
            Size(Axis.Failure),
            Size(Axis.ModelError),
            noise,
            new(Size(Axis.OffsetSpread) / noise, Size(Axis.OffsetMemory), fade, gauge.Reading(0), gauge.Reading(1)));

        double Size(Axis axis) => Math.Exp(point[(int)axis]);
    }

    private double[] SketchLosses(WearProcess process)
    {
        var losses = new double[library.Lives.Sum(ended => ended.Readings.Length)];
        var (term, knot) = (0, 1);
        foreach (var ended in library.Lives)
        {
            var rate = Math.Min(1 / Math.Max(ended.End, 1e-9), ended.Failed ? double.MaxValue : Math.Exp(process.Pace));
            foreach (var reading in ended.Readings)
            {
                var error = (reading.Value - process.Gauge.Reading(rate * reading.Age, ref knot)) / blur;
                losses[term++] = Math.Sqrt(1 + Math.Min(error * error, 1e6));
            }
        }

        return losses;
    }

    private double[] Losses(WearProcess process)
    {
        var losses = new double[library.Lives.Sum(ended => ended.Readings.Length + 1)];
        var term = 0;
        foreach (var ended in library.Lives)
        {
            var filter = new WearKalman(process);
            losses[term++] = filter.ForecastLoss(ended);
            for (var reading = 0; reading < ended.Readings.Length; reading++)
            {
                losses[term] = filter.Update(ended.Readings[reading]);
                losses[term++] += ended.IsScored(reading) ? ForecastWeight * filter.ForecastLoss(ended) : 0;
            }
        }

        return losses;
    }
}
