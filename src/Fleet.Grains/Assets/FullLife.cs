using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Assets;

/// <summary>What is said of a life that has no room for another reading. It follows from the head and the limits, so nothing of it is stored.</summary>
internal static class FullLife
{
    public const string Remedy = "Record its end, set downsampling to on in the fleet's definition, or raise Fleet:MostReadingsPerLife.";

    /// <summary>Where the life in service is full, its outlook is stale at best, and its reason begins by saying so.</summary>
    public static Outlook Noted(Outlook outlook, AssetHead head, AssetLimits limits, FleetStamp stamp)
    {
        var most = limits.MostReadings(head.Columns.Length);
        if (head.ReadingCount < most || Array.Find(head.Clocks, clock => clock.Label == outlook.Label) is not { } own
            || LifeStretch.Around(ClockTime.AfterAll, LifeStretch.DivisionsOf(own.Events)).CountIn(own) < most)
        {
            return outlook;
        }

        var since = LifeInService.Describe(outlook.Time, stamp.TimeAxis);
        return outlook with
        {
            Status = outlook.Status > PrognosisStatus.Stale ? PrognosisStatus.Stale : outlook.Status,
            Reason = FormattableString.Invariant($"{Outlook.RefusalOpening} after {since}, as a life may have {most}. {Remedy} {outlook.Reason}").TrimEnd(),
        };
    }
}
