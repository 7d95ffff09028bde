using Fleet.Prognostics;
using Fleet.Prognostics.Numerics;

namespace Fleet.Studies.Simulation;

/// <summary>An asset that still runs: its readings so far, and how long it truly has left from the last of them.</summary>
internal sealed record SimulatedAsset(string Name, IReadOnlyList<Reading> Readings, double TrueRul);

/// <summary>
/// A case study's ended lives and running assets. They are made as they are enumerated, and the same each time.
/// </summary>
internal sealed class SimulatedFleet(ICaseStudy study, int lives, int running, int seed)
{
    private const int LivesToSize = 20;

    public IEnumerable<Life> History => Enumerable.Range(1, lives).Select(number => study.Life(seed, number));

    /// <summary>
    /// Each is seen at an age that is drawn with no regard to its life, and left out if it has failed by then, as in a real
    /// fleet. An age that was a share of the life would give the life's length away.
    /// </summary>
    public IEnumerable<SimulatedAsset> Running
    {
        get
        {
            var oldest = study.Lives(LivesToSize, seed).Max(life => life.End);
            return Enumerable.Range(lives + 1, int.MaxValue - lives - 1)
                .Select(number => SeenAt(study.Life(seed, number), oldest * Seeds.Stream(seed, -number).NextDouble()))
                .OfType<SimulatedAsset>()
                .Take(running);
        }
    }

    private static SimulatedAsset? SeenAt(Life life, double age) =>
        age < life.End && life.Readings.TakeWhile(reading => reading.Time <= age).ToList() is [.., var last] readings
            ? new(life.Id.Asset, readings, life.End - last.Time)
            : null;
}
