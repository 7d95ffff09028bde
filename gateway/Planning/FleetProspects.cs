using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Planning;

namespace Fleet.Gateway.Planning;

/// <summary>A fleet's rows as decisions see them. Assets stand in order of name, so the same rows give the same answer.</summary>
internal sealed class FleetProspects
{
    /// <summary>A wide distribution has a sliver at 0, which over a large fleet would add up to a false alarm.</summary>
    private const double LeastOverdue = 0.01;

    private readonly long pending;
    private readonly ModelCaveat? caveat;

    public FleetProspects(FleetView fleet, Timeframe frame, AssetRow[] rows, long pending)
    {
        (Fleet, Frame, this.pending, caveat) = (fleet.Name, frame, pending, fleet.Live?.Caveat);
        Law = LifeLaw.Fit(TimeAtRisk.Of(frame.Definition with { AfterFailure = fleet.AfterFailure }, AssetRow.RecordsOf(rows), frame.Viewpoint.Instant).Lives);
        foreach (var row in rows.Where(row => row.Outlook is not null).OrderBy(row => row.Asset.Name, StringComparer.Ordinal).Select(frame.Viewpoint.Aged))
        {
            var prospect = ProspectOf(row.Outlook!);
            (prospect is null ? Unanswered : Answered).Add(row);
            if (prospect is not null)
            {
                Prospects.Add(prospect);
            }
        }

        if (Prospects.Count > 0)
        {
            frame.DemandWithinHorizon(Prospects.Max(prospect => prospect.Pace));
        }
        else if (Unanswered is [var first, ..])
        {
            throw new RefusalException(Refusal.Precondition, first.Outlook!.Remaining is null
                ? $"No asset has a prognosis. {first.Outlook.Reason}"
                : "No asset has a usage rate, which a question in days needs. Set one in the definition, or for each asset.");
        }
    }

    public string Fleet { get; }

    public Timeframe Frame { get; }

    public LifeLaw? Law { get; }

    public List<Prospect> Prospects { get; } = [];

    /// <summary>The row of each of the <see cref="Prospects"/>, aged.</summary>
    public List<AssetRow> Answered { get; } = [];

    /// <summary>The running assets whose status is unknown, or that lack a usage rate which the question needs.</summary>
    public List<AssetRow> Unanswered { get; } = [];

    public V1.PrognosisStatus StatusOf(AssetRow row) => (V1.PrognosisStatus)Frame.Viewpoint.Status(row.Outlook!);

    /// <summary>With the long-run rate, where the caller gave none.</summary>
    public Costs Valued(Costs costs) => costs.Rate > 0 ? costs : LongRunCost.Estimate(costs, Prospects, Law);

    public V1.Basis ToBasis() => new()
    {
        AssetCount = Prospects.Count,
        UnansweredCount = Unanswered.Count,
        StaleCount = Answered.Count(row => Frame.Viewpoint.Status(row.Outlook!) == PrognosisStatus.Stale),
        PastHorizonCount = Prospects.Count(prospect => Frame.Periods.Span * prospect.Pace > prospect.Known),
        EndsAtHorizon = Law is null,
        PendingAssetCount = pending,
        Caveat = caveat?.Text ?? "",
        RestsOnBound = caveat is { IsBound: true },
        ExpectedOverdue = Prospects.Select(prospect => prospect.Overdue).Where(chance => chance >= LeastOverdue).Sum(),
    };

    private Prospect? ProspectOf(Outlook outlook)
    {
        var (viewpoint, sketch) = (Frame.Viewpoint, outlook.Remaining);
        Prospect? After(double silence) =>
            sketch is null ? null : Prospect.Of(sketch.Points, sketch.Horizon, outlook.Age(viewpoint.TimePerUnit), silence, Law);
        return !Frame.Calendar ? After(viewpoint.Silence(outlook))
            : viewpoint.Clock(outlook) is { } clock && After(clock.ElapsedAt(viewpoint.Instant)) is { } aged
                ? aged with { Pace = clock.UnitsPerDay }
                : null;
    }
}
