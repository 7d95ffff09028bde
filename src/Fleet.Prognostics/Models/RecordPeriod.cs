using System.Globalization;
using Fleet.Prognostics.Histories;

namespace Fleet.Prognostics.Models;

/// <summary>The calendar period that a fleet's records cover.</summary>
internal static class RecordPeriod
{
    /// <summary>The records have ended where the time since the last of them would have held so many failures and removals.</summary>
    private const double MissingEnds = 5;

    /// <summary>The pace of ends is taken from so many of the latest.</summary>
    private const int RecentEnds = 30;

    /// <summary>False for a row of a table of lifetimes, whose times are only ages.</summary>
    public static bool IsDated(LifeRecord life) => !(life.Start.Value == 0 && life.End?.Entry is not null);

    /// <summary>Now, unless the records end long before it. Then nobody can say which assets have failed since.</summary>
    public static ClockTime End(FleetDefinition definition, IReadOnlyList<LifeRecord> records, double now, Action<string> note)
    {
        var dated = records.Where(IsDated).ToList();
        var last = dated.Select(life => life.LastTime.Value).Where(time => time <= now).DefaultIfEmpty(now).Max();
        var ends = dated.Where(life => life.End is not null).Select(life => life.LastTime.Value).Where(time => time <= now)
            .Distinct().OrderDescending().Take(RecentEnds).ToList();
        if (ends.Count < 3 || (now - last) * (ends.Count - 1) <= MissingEnds * (last - ends[^1]))
        {
            return new(now);
        }

        if (dated.Exists(life => life.End is null && TimeAtRisk.AgesUpToNow(definition, life)))
        {
            note($"The records end on {Day(new(last))}, so the time at risk ends there. Assets are taken as still in service.");
        }

        return new(last);
    }

    public static string Day(ClockTime time) =>
        DateTimeOffset.FromUnixTimeSeconds((long)Math.Clamp(time.Value, -62_135_596_800, 253_402_300_799)).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
}
