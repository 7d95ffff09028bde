using Fleet.Contracts;
using Fleet.Gateway.Api;
using Fleet.Translation;
using Fleet.V1;
using Google.Protobuf.WellKnownTypes;

namespace Fleet.Gateway.Assets;

/// <summary>What a caller asks of a fleet's assets, and as of when. It words the index's rows as the answers.</summary>
internal sealed class Question
{
    private readonly string fleet;
    private readonly double? within;
    private readonly double? by;

    public Question(
        FleetView view, TimeProvider time, Timestamp? asOf = null, double? within = null, Timestamp? by = null, bool calendar = false, Timestamp? now = null)
    {
        var definition = DefinitionOf(view);
        if (within is { } ahead && !(ahead >= 0 && double.IsFinite(ahead)))
        {
            throw Errors.Invalid("within", "The time to look ahead must be a number of 0 or more.");
        }

        if (within > definition.Horizon)
        {
            throw Errors.Invalid("within", FormattableString.Invariant(
                $"The fleet looks no further than its horizon of {definition.Horizon}. Ask for that or less, or raise the horizon."));
        }

        if (asOf is not null && definition.TimeAxis == Prognostics.TimeAxis.Usage && view.Live is not { HasMeters: true })
        {
            throw Errors.Invalid("as_of_time", "This fleet's time is usage, so now is each asset's last reading. Leave the time out.");
        }

        (fleet, Caveat) = (view.Name, view.Live?.Caveat?.Text ?? "");
        this.within = within;
        Viewpoint = Viewpoint.Of(definition, Instants.Seconds(asOf ?? now, time)) with
        {
            Calendar = calendar && definition.TimeAxis == Prognostics.TimeAxis.Usage,
            IsAsOf = asOf is not null,
        };
        this.by = by is null ? null : CheckDate(Instants.Seconds(by), definition);
    }

    public Viewpoint Viewpoint { get; }

    public string Caveat { get; }

    /// <summary>The definition that answers follow: the live model's, with what needs no training as it is set now.</summary>
    public static Prognostics.FleetDefinition DefinitionOf(FleetView view) =>
        view.LiveDefinition.WithPolicyOf(view.Settings.Definition);

    public RankFilter ToFilter(RankingQuery query)
    {
        if (query.HasLeastProbability && !((within ?? by) is not null && query.LeastProbability is >= 0 and <= 1))
        {
            throw Errors.Invalid("query.least_probability", "The least probability lies from 0 to 1, and needs a time to be within.");
        }

        if (query.LikeliestFirst && (within ?? by) is null)
        {
            throw Errors.Invalid("query.likeliest_first", "An order by probability needs a time to be within, or a date.");
        }

        if (query.HasSafeWithin && double.IsNaN(query.SafeWithin))
        {
            throw Errors.Invalid("query.safe_within", "The time within which the safe life runs out must be a number.");
        }

        return new(
            Viewpoint,
            [.. query.Statuses.Distinct().Select(status => (Prognostics.PrognosisStatus)status)],
            query.AssetContains,
            query.HasSafeWithin ? query.SafeWithin : null,
            within,
            query.HasLeastProbability ? query.LeastProbability : null)
        {
            By = by,
            LikeliestFirst = query.LikeliestFirst,
        };
    }

    public Asset ToAsset(AssetRow row)
    {
        var asset = new Asset
        {
            Name = Names.Of(fleet, row.Asset),
            DisplayName = row.Asset.Name,
            ReadingCount = row.ReadingCount,
            EndedLifeCount = row.Entries().Count(),
            Unfinished = row.History is { IsUnfinished: true },
            Prognosis = row.Outlook is null ? null : ToPrognosis(row),
            Components = { row.Components is null ? [] : row.InService().Select(ToPrognosis) },
            Attributes = { row.Registration?.ToMessage("").Attributes ?? [] },
        };
        OptionalField.Set(row.Registration?.ObservedFrom, time => asset.ObservedFrom = time.Value);
        return asset;
    }

    public Prognosis ToPrognosis(AssetRow row) => Describe(row, null).Message;

    private (Prognosis Message, Outlook Outlook) Describe(AssetRow row, (string Name, double Chance)[]? causes)
    {
        var first = row.Components is null ? null : FirstFailure.Of(row.InService(), Viewpoint);
        var outlook = first?.Outlook ?? Viewpoint.Aged(row.Outlook!);
        causes = first?.Chances ?? causes ?? (outlook.Cause is { } likeliest ? [likeliest] : []);
        var probability = within is { } ahead ? Viewpoint.Probability(outlook, ahead)
            : by is { } instant ? Viewpoint.ProbabilityBy(outlook, instant)
            : null;
        var message = PrognosisFigures.Of(outlook, Viewpoint, probability).ToMessage(fleet, row.Asset, outlook.Label, row.Component);
        message.Assumes = outlook.Assumes ?? "";
        message.Causes.AddRange(causes.Select(cause => new Cause { Name = cause.Name, Probability = cause.Chance }));
        return (message, outlook);
    }

    public Prognosis ToPrognosis(Explanation explanation)
    {
        var (row, evidence) = explanation;
        var (message, outlook) = Describe(row, explanation.Causes);
        message.Distribution.AddRange(
            (outlook.Remaining?.Points ?? []).Select(point => new DistributionPoint { Rul = point.Rul, Probability = point.Probability }));
        message.Components.AddRange(row.Components is null ? [] : row.InService().Select(ToPrognosis));
        message.Evidence = evidence.ToMessage(life => (life with { Component = message.Component }).ToMessage(fleet));
        return message;
    }

    private double CheckDate(double instant, Prognostics.FleetDefinition definition)
    {
        if (within is not null)
        {
            throw Errors.Invalid("by_time", "A probability is either within a time or by a date. Leave one of them out.");
        }

        return Viewpoint.TimeUntil(instant) > definition.Horizon
            ? throw Errors.Invalid("by_time", FormattableString.Invariant(
                $"That date is past the fleet's horizon of {definition.Horizon}. Ask for an earlier one, or raise the horizon."))
            : instant;
    }
}
