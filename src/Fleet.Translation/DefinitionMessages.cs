using Fleet.Files.Formats;
using Fleet.Prognostics;

namespace Fleet.Translation;

/// <summary>A definition as the API has it, and back.</summary>
internal static class DefinitionMessages
{
    public static FleetDefinition ToDefinition(this V1.Definition message)
    {
        var defaults = new FleetDefinition();
        return new()
        {
            Signals = [.. message.Signals],
            Conditions = [.. message.Conditions],
            TimeAxis = message.TimeAxis switch
            {
                V1.TimeAxis.Unspecified or V1.TimeAxis.Usage => TimeAxis.Usage,
                V1.TimeAxis.Timestamp => TimeAxis.Timestamp,
                _ => (TimeAxis)(-1),
            },
            TimeUnit = NullIfEmpty(message.TimeUnit),
            Indicator = NullIfEmpty(message.Indicator),
            Threshold = message.HasThreshold ? message.Threshold : null,
            Direction = (Direction)message.Direction,
            Method = NullIfEmpty(message.Method) ?? defaults.Method,
            Horizon = message.HasHorizon ? message.Horizon : null,
            Confidence = message.HasConfidence ? message.Confidence : defaults.Confidence,
            Risk = message.HasRisk ? message.Risk : defaults.Risk,
            StaleAfter = message.HasStaleAfter ? message.StaleAfter : null,
            Settings = new Dictionary<string, string>(message.Settings),
            UsageRate = message.HasUsageRate ? message.UsageRate : null,
            PlannedCost = message.HasPlannedCost ? message.PlannedCost : null,
            FailureCost = message.HasFailureCost ? message.FailureCost : null,
        };
    }

    public static V1.Definition ToMessage(this FleetDefinition definition)
    {
        var message = new V1.Definition
        {
            Signals = { definition.Signals },
            Conditions = { definition.Conditions },
            TimeAxis = definition.TimeAxis == TimeAxis.Timestamp ? V1.TimeAxis.Timestamp : V1.TimeAxis.Usage,
            TimeUnit = definition.TimeUnit ?? "",
            Indicator = definition.Indicator ?? "",
            Direction = (V1.Direction)definition.Direction,
            Method = definition.Method,
            Confidence = definition.Confidence,
            Risk = definition.Risk,
            Settings = { definition.Settings.ToDictionary() },
        };
        OptionalField.Set(definition.Threshold, value => message.Threshold = value);
        OptionalField.Set(definition.Horizon, value => message.Horizon = value);
        OptionalField.Set(definition.StaleAfter, value => message.StaleAfter = value);
        OptionalField.Set(definition.UsageRate, value => message.UsageRate = value);
        OptionalField.Set(definition.PlannedCost, value => message.PlannedCost = value);
        OptionalField.Set(definition.FailureCost, value => message.FailureCost = value);
        return message;
    }

    /// <summary>Gives the fleet this definition and file layout in place of its own.</summary>
    public static V1.Fleet With(this V1.Fleet fleet, FleetDefinition definition, ReadOptions options)
    {
        fleet.Definition = definition.ToMessage();
        fleet.FileLayout.Clear();
        fleet.FileLayout.Add(options.ToMap().ToDictionary());
        return fleet;
    }

    /// <summary>The update that does so, and is refused where the fleet has changed since it was read.</summary>
    public static V1.UpdateFleetRequest Redefinition(this V1.Fleet fleet, FleetDefinition definition, ReadOptions options) => new()
    {
        Fleet = new V1.Fleet { Name = fleet.Name, Etag = fleet.Etag }.With(definition, options),
        UpdateMask = new() { Paths = { "*" } },
    };

    private static string? NullIfEmpty(string text) => text.Length == 0 ? null : text;
}
