namespace Fleet.Contracts;

/// <summary>
/// One fleet's alert rules, its open alerts and the log of their changes. A position in the log is the count of the changes
/// before it.
/// </summary>
[Alias("alerts")]
internal interface IAlertGrain : IGrainWithStringKey
{
    /// <summary>Has the index swept as soon as the pause between sweeps allows, and returns at once. The fleet calls it at each tick.</summary>
    Task TickAsync(FleetView fleet);

    /// <summary>In ordinal order of id.</summary>
    Task<RuleState[]> ListRulesAsync();

    /// <summary>Waits a few seconds at most for the sweep that applies it.</summary>
    Task<RuleState> SetRuleAsync(Rule rule);

    Task DeleteRuleAsync(string id);

    /// <summary>Newest first, from those whose id is less than <paramref name="before"/>.</summary>
    Task<AlertPage> ListAsync(AlertFilter filter, long before, int most);

    Task<AlertEntry> AcknowledgeAsync(long id, string by);

    /// <summary>
    /// Acknowledges some more of the alerts that were raised up to a position, and says how many. 0 once all are.
    /// </summary>
    Task<int> AcknowledgeUpToAsync(long position, string? rule, string by);

    /// <summary>As <see cref="AcknowledgeAsync"/>, by a call that a silo of release 0.1 lacks, and so cannot drop the remark of.</summary>
    Task<AlertEntry> RemarkAsync(long id, string by, Remark remark);

    /// <summary>The same for <see cref="AcknowledgeUpToAsync"/>.</summary>
    Task<int> RemarkUpToAsync(long position, string? rule, string by, Remark remark);

    /// <summary>The ids of the webhooks that follow the log, in ordinal order.</summary>
    Task<string[]> ListWebhooksAsync();

    /// <summary>From now on the webhook is told of the log's end whenever that moves. Gives the present end.</summary>
    Task<long> AddWebhookAsync(string id);

    Task RemoveWebhookAsync(string id);

    /// <summary>
    /// The next changes from a position, for which it waits some seconds. With no position it gives the log's end at once.
    /// Null where the log does not have that position.
    /// </summary>
    Task<ChangePage?> FollowAsync(long? position, bool wait, CancellationToken cancellation);

    /// <summary>The rules and the open alerts, piece by piece. The log is no part of it.</summary>
    Task<AlertPiece> ExportAsync(AlertPlace? after);

    /// <summary>Takes each piece of an export in order, under a key that had no alerts. A piece may be sent again.</summary>
    Task RestoreAsync([Immutable] byte[] piece);

    /// <summary>Removes all its records, sound or damaged, and those of its webhooks.</summary>
    Task PurgeAsync();
}

internal static class AlertGrains
{
    public static IAlertGrain Alerts(this IGrainFactory grains, FleetKey fleet) =>
        grains.GetGrain<IAlertGrain>($"{fleet.Name}/{fleet.Incarnation}");

    public static FleetKey ParseKey(string grainKey) => grainKey.Split('/') is [var name, var incarnation]
        ? new(name, incarnation)
        : throw new ArgumentException("This is no key of an alert grain.", nameof(grainKey));
}

[GenerateSerializer, Immutable]
internal sealed record RuleState(Rule Rule, long Open, long Unacknowledged);

/// <summary>A null part lets all pass.</summary>
[GenerateSerializer, Immutable]
internal sealed record AlertFilter(string? Rule = null, string? Asset = null, bool Unacknowledged = false, bool Ended = false)
{
    public bool Admits(AlertEntry alert) =>
        (Rule is null || alert.Rule == Rule)
        && (Asset is null || alert.Asset == Asset)
        && (!Unacknowledged || alert.Acknowledged is null);
}

/// <summary>Some alerts, how many match in all, and the log's end at that moment.</summary>
[GenerateSerializer, Immutable]
internal sealed record AlertPage(AlertEntry[] Alerts, long Matching, long Position);

/// <summary>Changes in order, and the position after the last.</summary>
[GenerateSerializer, Immutable]
internal sealed record ChangePage(LoggedChange[] Changes, long Position);

/// <summary>An export goes on with the alerts whose id is less than <paramref name="Before"/>.</summary>
[GenerateSerializer, Immutable]
internal sealed record AlertPlace(long Before);

/// <summary>Part of an export, with a format version. <paramref name="Next"/> is null for the last.</summary>
[GenerateSerializer, Immutable]
internal sealed record AlertPiece(byte[] Bytes, AlertPlace? Next);
