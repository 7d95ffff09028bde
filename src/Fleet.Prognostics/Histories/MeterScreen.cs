using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Histories;

/// <summary>
/// Tells the readings of a meter that were mistyped from the places where it was swapped. Of all the ways to read the series it takes the one
/// that needs the fewest and the least unlikely faults, by dynamic programming.
/// </summary>
internal static class MeterScreen
{
    // One odd reading is a typing error, unless it could be the first of a new meter. Two faults in a row are dearer than either.
    private const double TypingError = 1;
    private const double SwapForNew = 0.9;
    private const double SwapForUsed = 1.9;
    private const double Leap = 2.5;
    private const int MostErrorsInARow = 3;

    /// <summary>A step of more than so many times what the machine does when it is busy is a leap.</summary>
    private const double Plausible = 3;

    /// <summary>A leap that stays is heavy use up to so many times that, and past it a swap for a meter that had run before.</summary>
    private const double Possible = 30;

    /// <summary>The readings that stand, each with the usage since the one before. That is null where the meter was swapped between them.</summary>
    public static List<(MeterReading Reading, double? Step)> Read(IReadOnlyList<MeterReading> readings)
    {
        var busy = BusyRate(readings);
        double Most(MeterReading from, MeterReading to) => busy * Math.Max(to.Date - from.Date, MeterLog.Day);
        double Cost(MeterReading from, MeterReading to) =>
            to.Value < from.Value ? (to.Value <= Plausible * Most(from, to) ? SwapForNew : SwapForUsed)
            : to.Value - from.Value <= Plausible * Most(from, to) ? 0
            : Leap;

        var best = new (double Cost, int Before)[readings.Count];
        for (var next = 0; next < best.Length; next++)
        {
            best[next] = (next <= MostErrorsInARow ? next * TypingError : double.PositiveInfinity, -1);
            for (var before = next - 1; before >= Math.Max(0, next - 1 - MostErrorsInARow); before--)
            {
                var cost = best[before].Cost + ((next - before - 1) * TypingError) + Cost(readings[before], readings[next]);
                best[next] = cost < best[next].Cost ? (cost, before) : best[next];
            }
        }

        var kept = new List<(MeterReading, double?)>();
        var last = Enumerable.Range(0, best.Length).Reverse().Take(1 + MostErrorsInARow).MinBy(end => best[end].Cost + ((best.Length - 1 - end) * TypingError));
        for (var position = last; position >= 0; position = best[position].Before)
        {
            var (to, from) = (readings[position], readings[best[position].Before < 0 ? position : best[position].Before]);
            kept.Add((to, to.Value >= from.Value && to.Value - from.Value <= Possible * Most(from, to) ? to.Value - from.Value : null));
        }

        kept.Reverse();
        return kept;
    }

    /// <summary>The usage in a second that few steps pass. Of only a few steps the highest is left out, as it may be the error. With one, nothing is known.</summary>
    private static double BusyRate(IReadOnlyList<MeterReading> readings)
    {
        var rates = readings.Zip(readings.Skip(1), (from, to) => (to.Value - from.Value) / Math.Max(to.Date - from.Date, MeterLog.Day))
            .Where(rate => rate > 0)
            .Order()
            .ToList();
        return rates.Count < 2 ? double.PositiveInfinity : Math.Min(rates[^2], rates.Quantile(0.85));
    }
}
