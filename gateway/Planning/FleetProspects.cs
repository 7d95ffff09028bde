using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Planning;

namespace Fleet.Gateway.Planning;

/// <summary>
/// A fleet's rows as decisions see them: one for each asset, or for each of its components. They stand in order of name, so the same rows give the
/// same answer.
/// </summary>
internal sealed class FleetProspects
{
    /// <summary>A wide distribution has a sliver at 0, which over a large fleet would add up to a false alarm.</summary>
    private const double LeastOverdue = 0.01;

    private readonly long pending;
    private readonly ModelCaveat? caveat;

    public FleetProspects(FleetView fleet, Timeframe frame, AssetRow[] rows, long pending)
    {
        (Fleet, Frame, this.pending, caveat) = (fleet.Name, frame, pending, fleet.Live?.Caveat);

        // The ages in the rows follow the live model's rule.
        var afterFailure = fleet.Live is { RunsOn: true } live ? live.AfterFailure : fleet.AfterFailure;
        var library = TimeAtRisk.Of(frame.Definition with { AfterFailure = afterFailure }, AssetRow.RecordsOf(rows), frame.Viewpoint.Instant);
        var lives = library.Lives.ToLookup(life => life.Id.Component);
        var inService = rows.OrderBy(row => row.Asset.Name, StringComparer.Ordinal).SelectMany(row => row.InService()).ToList();
        var laws = inService.Select(ComponentOf).Distinct().ToDictionary(name => name, name => LifeLaw.Fit([.. lives[name]], afterFailure));
        foreach (var row in inService.Select(frame.Viewpoint.Aged))
        {
            var prospect = ProspectOf(row.Outlook!, laws[ComponentOf(row)]);
            (prospect is null ? Unanswered : Answered).Add(row);
            if (prospect is not null)
            {
                Prospects.Add(prospect);
            }
        }

        Components =
        [
            .. Answered.Zip(Prospects).GroupBy(pair => ComponentOf(pair.First), pair => pair.Second).OrderBy(same => same.Key, AssetHistory.LabelOrder)
                .Select(same => new ComponentProspects(same.Key, [.. same], laws[same.Key])),
        ];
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
        else
        {
            Components.Add(new("", [], LifeLaw.Fit(library.Lives, afterFailure)));
        }
    }

    public string Fleet { get; }

    public Timeframe Frame { get; }

    /// <summary>Those that have an answer. A fleet with none has one, under the empty name.</summary>
    public List<ComponentProspects> Components { get; }

    public List<Prospect> Prospects { get; } = [];

    /// <summary>The row of each of the <see cref="Prospects"/>, aged.</summary>
    public List<AssetRow> Answered { get; } = [];

    /// <summary>The running assets whose status is unknown, or that lack a usage rate which the question needs.</summary>
    public List<AssetRow> Unanswered { get; } = [];

    public static string ComponentOf(AssetRow row) => row.Component ?? "";

    public V1.PrognosisStatus StatusOf(AssetRow row) => (V1.PrognosisStatus)Frame.Viewpoint.Status(row.Outlook!);

    /// <summary>
    /// The costs of each component, with its long-run rate. A rate that the caller gave is that of a whole asset, and the components share it as
    /// they share the estimate.
    /// </summary>
    public Dictionary<string, Costs> Valued(Costs costs)
    {
        if (costs.Rate > 0 && Components is [var only])
        {
            return new() { [only.Name] = costs };
        }

        var rates = Components.ToDictionary(one => one.Name, one => LongRunCost.Estimate(costs, one.Prospects, one.Law).Rate);
        var scale = costs.Rate > 0 && rates.Values.Sum() is > 0 and var whole ? costs.Rate / whole : 1;
        return rates.ToDictionary(one => one.Key, one => costs with { Rate = one.Value * scale });
    }

    /// <summary>For advice on when to replace, which weighs a planned new part against a failure that brings one.</summary>
    public V1.Basis ToReplacementBasis()
    {
        const string Repaired = "These assets are only repaired after a failure. The advice supposes that the next failure brings a new part.";
        var basis = ToBasis();
        basis.Caveat = Components.Exists(one => one.Law is { IsRepaired: true }) ? $"{basis.Caveat} {Repaired}".TrimStart() : basis.Caveat;
        return basis;
    }

    public V1.Basis ToBasis() => new()
    {
        AssetCount = Prospects.Count,
        UnansweredCount = Unanswered.Count,
        StaleCount = Answered.Count(row => Frame.Viewpoint.Status(row.Outlook!) == PrognosisStatus.Stale),
        PastHorizonCount = Prospects.Count(prospect => Frame.Periods.Span * prospect.Pace > prospect.Known),
        EndsAtHorizon = Components.Exists(one => one.Law is null),
        PendingAssetCount = pending,
        Caveat = caveat?.Text ?? "",
        RestsOnBound = caveat is { IsBound: true },
        ExpectedOverdue = Prospects.Select(prospect => prospect.Overdue).Where(chance => chance >= LeastOverdue).Sum(),
    };

    private Prospect? ProspectOf(Outlook outlook, LifeLaw? law)
    {
        var (viewpoint, sketch) = (Frame.Viewpoint, outlook.Remaining);
        Prospect? After(double silence) =>
            sketch is null ? null : Prospect.Of(sketch.Points, sketch.Horizon, outlook.Age(viewpoint.TimePerUnit), silence, law);
        return !Frame.Calendar ? After(viewpoint.Silence(outlook))
            : viewpoint.Clock(outlook) is { } clock && After(clock.ElapsedAt(viewpoint.Instant)) is { } aged
                ? aged with { Pace = clock.UnitsPerDay }
                : null;
    }
}

/// <summary>One component of every asset, with the law of its lives. The law is null where none has failed.</summary>
internal sealed record ComponentProspects(string Name, List<Prospect> Prospects, LifeLaw? Law);
