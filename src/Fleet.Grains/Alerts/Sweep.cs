using Fleet.Contracts;

namespace Fleet.Grains.Alerts;

/// <summary>Since when an asset has been clear of the rule of its open alert. A restart forgets it, which only delays the end.</summary>
internal sealed record OffDelay(DateTimeOffset Since, long ReadingCount);

/// <summary>
/// One pass over a fleet's rows, which says what becomes of its alerts. An alert is raised at once, and ends only when the
/// asset has stayed past the deadband for the off-delay, so that a prognosis that wavers raises one alert and not many.
/// </summary>
/// <param name="evaluator">As of now.</param>
/// <param name="offDelays">By the alert's id. It is kept from one sweep to the next.</param>
/// <param name="timing">Has the time of the off-delay.</param>
internal sealed class Sweep(RuleEvaluator evaluator, Dictionary<long, OffDelay> offDelays, TimingOptions timing)
{
    /// <summary>The off-delay ends early after so many more readings on which the asset is clear.</summary>
    private const int OffDelayReadings = 2;

    private readonly HashSet<long> seen = [];

    /// <summary>The changes that these rows call for, to be committed before anything else is.</summary>
    public List<LoggedChange> Review(IEnumerable<AssetRow> rows, AlertRecords records)
    {
        var changes = new List<LoggedChange>();
        foreach (var row in rows)
        {
            var outlook = row.Outlook is null ? null : evaluator.Aged(row.Outlook);
            foreach (var rule in records.Head.Rules)
            {
                var condition = outlook is null ? RuleCondition.Unknown : evaluator.Evaluate(rule, outlook);
                if (records.Book.Find(rule.Id, row.Asset.Name) is { } alert)
                {
                    if (CauseToEnd(alert, rule, row, condition, records.Head.Changed.Contains(rule.Id)) is not { } cause)
                    {
                        seen.Add(alert.Id);
                        continue;
                    }

                    changes.Add(End(alert, cause));
                }

                if (condition == RuleCondition.Met)
                {
                    var (id, life) = (records.Log.End + changes.Count + 1, LifeMark.Of(row.Outlook!, row.Lives));
                    var reason = evaluator.Reason(rule, outlook!);
                    changes.Add(new(ChangeKind.Raised, new(id, row.Asset.Name, life, rule.Id, rule.Kind, reason, evaluator.Now)));
                    seen.Add(id);
                }
            }
        }

        return changes;
    }

    /// <summary>The open alerts that no row has spoken for: their rule is gone, or their asset, or its row was not read.</summary>
    public List<AlertEntry> Unseen(AlertBook book) => [.. book.Open.Where(alert => !seen.Contains(alert.Id))];

    public LoggedChange End(AlertEntry alert, EndCause cause)
    {
        offDelays.Remove(alert.Id);
        return new(ChangeKind.Ended, alert with { Ended = new(evaluator.Now, cause) });
    }

    private EndCause? CauseToEnd(AlertEntry alert, Rule rule, AssetRow row, RuleCondition condition, bool ruleIsNew)
    {
        if (alert.Life.HasEnded(row))
        {
            return EndCause.LifeEnded;
        }

        if (alert.Kind != rule.Kind || (ruleIsNew && condition is RuleCondition.InDeadband or RuleCondition.Clear))
        {
            return EndCause.RuleChanged;
        }

        if (condition != RuleCondition.Clear)
        {
            offDelays.Remove(alert.Id);
            return null;
        }

        // An asset that is heard from cannot be stale again until the whole allowance has passed.
        var offDelay = offDelays[alert.Id] = offDelays.GetValueOrDefault(alert.Id) ?? new(evaluator.Now, row.ReadingCount);
        return rule.Kind == RuleKind.Stale || row.ReadingCount - offDelay.ReadingCount >= OffDelayReadings
            || evaluator.Now - offDelay.Since >= timing.OffDelay
            ? EndCause.Cleared
            : null;
    }
}
