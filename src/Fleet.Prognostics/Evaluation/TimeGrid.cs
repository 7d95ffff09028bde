using Fleet.Prognostics.Numerics;

namespace Fleet.Prognostics.Evaluation;

/// <summary>
/// The ages at which lives are cut for scoring. One grid serves all: a cut at a share of a life would leak its length.
/// </summary>
internal readonly record struct TimeGrid(double Step)
{
    public const int UsualCuts = 10;

    /// <summary>A grid with this many cuts in the mean life that failed, or in the mean life where none did.</summary>
    public static TimeGrid For(IReadOnlyList<Life> library, int cuts = UsualCuts)
    {
        var lives = library.Any(life => life.Failed && life.End > 0) ? library.Where(life => life.Failed) : library;
        return new(lives.Where(life => life.End > 0).Select(life => life.End).DefaultIfEmpty(1).Average() / cuts);
    }

    /// <summary>The position of the last reading up to each cut, once each, while the life still had time left.</summary>
    public IEnumerable<int> Cuts(Life life) => Cuts([.. life.Readings.Select(reading => reading.Time)], life.End);

    /// <summary>
    /// A bounded number of the cuts, and for a removed life its last reading too, which tells most about its end.
    /// </summary>
    public IEnumerable<int> CalibrationCuts(double[] ages, double end, bool failed) =>
        Thinning.Evenly([.. Cuts(ages, end)], 4 * UsualCuts).Union(failed || ages.Length == 0 ? [] : [ages.Length - 1]);

    private IEnumerable<int> Cuts(double[] ages, double end)
    {
        for (var reading = 0; reading < ages.Length; reading++)
        {
            // The allowance keeps a reading that lies on the grid there, whatever the time unit does to its last bit.
            var cut = Math.Max(1, Math.Ceiling((ages[reading] / Step) - 1e-9));
            if (cut < ((reading + 1 < ages.Length ? ages[reading + 1] : end) / Step) - 1e-9)
            {
                yield return reading;
            }
        }
    }
}
