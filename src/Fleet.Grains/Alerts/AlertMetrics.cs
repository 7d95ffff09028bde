using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Text.Json;
using Fleet.Contracts;

namespace Fleet.Grains.Alerts;

/// <summary>A silo's counts of alerts by kind, summed over the fleets that it sweeps. They name no fleet.</summary>
internal sealed class AlertMetrics
{
    private static readonly Dictionary<RuleKind, KeyValuePair<string, object?>> Labels = Enum.GetValues<RuleKind>().ToDictionary(
        kind => kind, kind => new KeyValuePair<string, object?>("kind", JsonNamingPolicy.KebabCaseLower.ConvertName($"{kind}")));

    private readonly ConcurrentDictionary<object, (RuleKind Kind, long Open, long Unacknowledged)[]> fleets = new();
    private readonly Dictionary<ChangeKind, Counter<long>> changes;

    public AlertMetrics(IMeterFactory meters)
    {
        var meter = meters.Create("Fleet");
        changes = new()
        {
            [ChangeKind.Raised] = meter.CreateCounter<long>("fleet.alerts.raised", "{alert}", "Alerts that were raised."),
            [ChangeKind.Ended] = meter.CreateCounter<long>("fleet.alerts.ended", "{alert}", "Alerts that have ended."),
        };
        meter.CreateObservableGauge("fleet.alerts.open", () => Sum(count => count.Open), "{alert}", "Alerts that are open.");
        meter.CreateObservableGauge(
            "fleet.alerts.unacknowledged", () => Sum(count => count.Unacknowledged), "{alert}", "Open alerts not yet seen.");
    }

    public void Count(LoggedChange change) => changes.GetValueOrDefault(change.Kind)?.Add(1, Labels[change.Alert.Kind]);

    /// <param name="activation">Whose counts these are.</param>
    /// <param name="book">Null once it has none.</param>
    public void Show(object activation, AlertBook? book)
    {
        if (book is null)
        {
            fleets.TryRemove(activation, out _);
            return;
        }

        fleets[activation] = [.. book.Counts.Select(rule => (rule.Key.Kind, rule.Value.Open, rule.Value.Unacknowledged))];
    }

    private List<Measurement<long>> Sum(Func<(RuleKind Kind, long Open, long Unacknowledged), long> part)
    {
        var byKind = fleets.Values.SelectMany(counts => counts).ToLookup(count => count.Kind, part);
        return [.. Labels.Select(label => new Measurement<long>(byKind[label.Key].Sum(), label.Value))];
    }
}
