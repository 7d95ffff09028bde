using Fleet.Prognostics.Records;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Preparation;

/// <summary>
/// The virtual age of a life with repairs (Kijima 1989). A repair that takes back wear makes the life as old as it was when it last had that wear, so
/// it goes on from that point of its own past.
/// </summary>
internal sealed class VirtualAge
{
    /// <summary>A longer past is thinned to about half of this, so that its cost does not grow.</summary>
    private const int MostReadings = 512;

    /// <summary>The wear before a repair is the last value, or the median of so many where that shows more.</summary>
    private const int Recent = 3;

    /// <summary>The median size of the second differences of normal noise, in its standard deviations: 0.6745 √6.</summary>
    private const double SecondDifference = 1.652;

    private List<(Reading Reading, double Indicator)> past = [];

    /// <summary>The running time that repairs have taken back, in all.</summary>
    public double TakenBack { get; private set; }

    /// <summary>The age at the last repair that took back any.</summary>
    public double? RepairedAt { get; private set; }

    /// <summary>The readings that lead up to the present wear, at their virtual ages.</summary>
    public IEnumerable<Reading> Past => past.Select(one => one.Reading);

    public static VirtualAge Read(RecordReader reader) => new()
    {
        TakenBack = reader.ReadDouble(),
        RepairedAt = reader.ReadOptionalDouble(),
        past = [.. reader.ReadList(() => (new Reading(reader.ReadDouble(), reader.ReadArray<double>()), reader.ReadDouble()))],
    };

    /// <summary>Before a reading is added, goes back in the past where its indicator shows clearly less wear. It says whether it did.</summary>
    /// <param name="running">The running time at the reading.</param>
    /// <param name="indicator">The reading's.</param>
    /// <param name="repair">The age at the repair that may explain it, and the score from which that is clear.</param>
    /// <param name="level">Where it is known, it says which way is wear.</param>
    public bool GoesBack(double running, double indicator, (double Age, double Least) repair, FailureLevel? level)
    {
        if (past.Count < Recent || double.IsNaN(indicator))
        {
            return false;
        }

        var before = past[^Recent..].Select(one => one.Indicator).Median();
        var sign = level?.Sign(past[0].Indicator) ?? Math.Sign(before - past[0].Indicator);
        var noise = Enumerable.Range(2, past.Count - 2)
            .Select(row => Math.Abs(past[row].Indicator - (2 * past[row - 1].Indicator) + past[row - 2].Indicator))
            .Median() / SecondDifference;
        if (!(Math.Max(sign * before, sign * past[^1].Indicator) - (sign * indicator) > Math.Sqrt(2) * repair.Least * noise))
        {
            return false;
        }

        // The rank of the new wear among the past values finds its place whatever their noise.
        var kept = Math.Min(past.Count(one => sign * one.Indicator < sign * indicator), past.Count - 1);
        var (earlier, later) = (past[Math.Max(kept - 1, 0)], past[kept]);
        var rise = later.Indicator - earlier.Indicator;
        var share = sign * rise > 0 ? Math.Clamp((indicator - earlier.Indicator) / rise, 0.1, 1) : 0.5;
        (TakenBack, RepairedAt) = (running - double.Lerp(earlier.Reading.Time, later.Reading.Time, share), repair.Age);
        past.RemoveRange(kept, past.Count - kept);
        return true;
    }

    /// <summary>Takes a reading at its virtual age.</summary>
    public void Add(Reading reading, double indicator)
    {
        if (double.IsNaN(indicator))
        {
            return;
        }

        past.Add((reading with { Values = reading.Values.ToArray() }, indicator));
        if (past.Count > MostReadings)
        {
            var step = (reading.Time - past[0].Reading.Time) / (MostReadings / 2);
            past = [.. past[..^Recent].DistinctBy(one => Math.Floor((one.Reading.Time - past[0].Reading.Time) / step)), .. past[^Recent..]];
        }
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(TakenBack);
        writer.WriteOptionalDouble(RepairedAt);
        writer.WriteList(past, one =>
        {
            writer.WriteDouble(one.Reading.Time);
            writer.WriteArray(one.Reading.Values.Span);
            writer.WriteDouble(one.Indicator);
        });
    }
}
