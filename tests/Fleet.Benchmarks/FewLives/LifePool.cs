using System.Globalization;
using Fleet.Prognostics;
using Fleet.Prognostics.Numerics;
using Fleet.Studies.Simulation;

namespace Fleet.Benchmarks.FewLives;

/// <summary>Lives that ran to failure, from which small libraries are drawn.</summary>
internal sealed record LifePool(string Name, FleetDefinition Definition, Life[] Lives)
{
    private const int SimulatedLives = 200;
    private const int MostScored = 40;

    public static LifePool Of(ICaseStudy study) => new(study.Name, study.Definition, study.Lives(SimulatedLives, seed: 2));

    /// <summary>Reads the failed lives of <c>FILE</c> or <c>FILE=THRESHOLD</c>. Its columns are asset, time, failed and the signals.</summary>
    public static LifePool Read(string argument)
    {
        static double Number(string cell) => cell.Length == 0 ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);
        var parts = argument.Split('=');
        var rows = File.ReadLines(parts[0]).Select(line => line.Split(',')).ToList();
        var lives =
            from row in rows.Skip(1)
            group row by row[0] into life
            where life.Last()[2] == "1"
            let readings = life.Select(row => new Reading(Number(row[1]), Array.ConvertAll(row[3..], Number))).ToList()
            select new Life(new(life.Key), readings, readings[^1].Time, failed: true);
        var definition = new FleetDefinition { Signals = rows[0][3..], Threshold = parts.Length > 1 ? Number(parts[1]) : null };
        return new(Path.GetFileNameWithoutExtension(parts[0]), definition, [.. lives]);
    }

    /// <summary>Libraries of this size, each with other lives on which to score it. A small pool gives fewer, as none comes twice.</summary>
    public IEnumerable<(Life[] Library, Life[] Scored)> Draws(int size, int count) => Enumerable.Range(0, count)
        .Select(seed => Draw(size, seed))
        .DistinctBy(draw => string.Join('\n', draw.Library.Select(life => life.Id.Asset).Order(StringComparer.Ordinal)));

    private (Life[] Library, Life[] Scored) Draw(int size, int seed)
    {
        var shuffled = Lives.ToArray();
        Seeds.Stream(seed, size).Shuffle(shuffled);
        return (shuffled[..size], [.. shuffled.Skip(size).Take(MostScored)]);
    }
}
