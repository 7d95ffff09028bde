using Fleet.Prognostics.Methods.Wiener;
using Fleet.Prognostics.Preparation;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Methods.Loads;

/// <summary>Divides lives at levels of the indicator that all share. Where noise hides the wear, the one stage is from new to failure.</summary>
internal static class WearStages
{
    private const int Most = 6;

    /// <summary>Levels lie at least so many noises apart, or noise would decide when a life passes them.</summary>
    private const double NoisesApart = 5;

    /// <summary>Where the first reading comes later than this share of a life, the load before it is not known.</summary>
    private const double LatestFirstReading = 0.1;

    /// <summary>For each life, which has readings, the stages that it went through whole, and between which ages.</summary>
    public static IEnumerable<(int Index, double From, double To)[]> Of(PreparedLife[] lives, FailureLevel level)
    {
        var sign = level.Sign(0);
        var paths = Array.ConvertAll(lives, life => RisingPath.Of(life, sign, sign * level.Threshold));
        var levels = Levels([.. lives.Zip(paths).Where(pair => pair.Second is not null).Select(pair => (pair.First, pair.Second!))], sign, level);
        return lives.Zip(paths, (life, path) =>
        {
            double[] ages =
            [
                life.Ages[0] <= LatestFirstReading * life.End ? 0 : double.NaN,
                .. levels.Select(wear => wear > path?.Wear[0] && wear < path.Wear[^1] ? RisingPath.Interpolate(path.Wear, path.Ages, wear) : double.NaN),
                life.Failed ? life.End : double.NaN,
            ];
            return ages.Zip(ages.Skip(1)).Select((pair, index) => (index, From: pair.First, To: pair.Second)).Where(stage => stage.To > stage.From).ToArray();
        });
    }

    /// <summary>The standard deviation of a life's readings about its path.</summary>
    public static double Noise(PreparedLife life, RisingPath path, int sign) => life.Ages.Zip(life.Indicator)
        .Where(reading => double.IsFinite(reading.Second))
        .Select(reading => (sign * reading.Second) - RisingPath.Interpolate(path.Ages, path.Wear, reading.First))
        .RootMeanSquare();

    /// <summary>The median wear after equal shares of a life.</summary>
    private static List<double> Levels(List<(PreparedLife Life, RisingPath Path)> lives, int sign, FailureLevel level)
    {
        var gap = NoisesApart * lives.Select(one => Noise(one.Life, one.Path, sign)).Median();
        var (last, levels) = (lives.Select(one => one.Path.Wear[0]).Quantile(0.75), new List<double>());
        for (var stage = 1.0; stage < Most; stage++)
        {
            var wear = lives.Select(one => RisingPath.Interpolate(one.Path.Ages, one.Path.Wear, one.Path.Ages[^1] * stage / Most)).Median();
            if (wear > last + gap && wear < (sign * level.Threshold) - gap - (2 * level.Spread))
            {
                levels.Add(last = wear);
            }
        }

        return levels;
    }
}
