using Fleet.Prognostics.Numerics;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests;

/// <summary>A growing fleet with Weibull lives, as it stands on one day, and what each running asset truly has left.</summary>
internal sealed record FleetInService(int Seed, int Assets = 1000, double Shape = 2, double Scale = 3000)
{
    /// <summary>Ages are spread evenly up to this.</summary>
    public const double Oldest = 1000;

    /// <summary>Gives an asset its attributes, and the factor that they put on its hazard.</summary>
    public Func<Random, (Dictionary<string, string> Attributes, double Ratio)> Register { get; init; } = _ => ([], 1);

    /// <summary>Gives the values of a reading from the time that is truly left. Null for a fleet with no sensors.</summary>
    public Func<Random, double, double[]>? Sensors { get; init; }

    public List<(Life Life, double Left, double Ratio)> Make()
    {
        var random = Seeds.Stream(Seed);
        return
        [
            .. from asset in Enumerable.Range(0, Assets)
               let age = Oldest * (asset + 0.5) / Assets
               let entry = Register(random)
               let length = Weibull.Sample(random, Shape, Scale / Math.Pow(entry.Ratio, 1 / Shape))
               let end = Math.Min(age, length)
               let times = Sensors is null ? [] : Enumerable.Range(0, 1 + (int)(age / 20)).Select(step => age - (20 * step))
                   .Where(time => time <= end).Reverse()
               let readings = times.Select(time => new Reading(time, Sensors!(random, length - time))).ToList()
               select (new Life(new($"unit-{asset}"), readings, end, length <= age) { Attributes = entry.Attributes, IsRunning = length > age },
                   length - age, entry.Ratio),
        ];
    }

    /// <summary>The true chance of a running life.</summary>
    public double Chance(Life life, double ratio, double within) =>
        1 - Math.Exp(ratio * (Math.Pow(life.End / Scale, Shape) - Math.Pow((life.End + within) / Scale, Shape)));
}
