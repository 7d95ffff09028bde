using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Models;

/// <summary>Finds everything that is wrong with a definition, at once.</summary>
internal static class DefinitionRules
{
    public const int MostColumns = 1000;
    public const int LongestName = 256;
    public const string UsageRateRule = "A usage rate is the usage in one day, from 1e-9 to 1e12.";

    public static void Demand(FleetDefinition definition)
    {
        var violations = Check(definition);
        if (violations.Count > 0)
        {
            throw new FleetException(string.Join(' ', violations.Select(violation => violation.Message)));
        }
    }

    /// <summary>A definition with no signals passes: it takes them from its first readings.</summary>
    public static List<Violation> Check(FleetDefinition definition) =>
    [
        .. CheckColumns(definition.Columns),
        .. CheckTime(definition),
        .. CheckBounds(definition),
        .. CheckCosts(definition.PlannedCost, definition.FailureCost),
        .. Indicator.Check(definition),
        .. CheckMethod(definition),
    ];

    /// <summary>Has every method and the preprocessor read their settings, so that the reader knows them all.</summary>
    public static SettingsReader ReadSettings(FleetDefinition definition)
    {
        var settings = new SettingsReader(definition.Settings);
        Preprocessor.CheckSettings(definition, settings);
        foreach (var method in MethodCatalog.All)
        {
            method.CheckSettings(settings.Section(method.Name));
        }

        return settings;
    }

    public static bool IsUsageRate(double rate) => rate is >= 1e-9 and <= 1e12;

    /// <summary>Either may be absent.</summary>
    public static IEnumerable<Violation> CheckCosts(double? planned, double? failure)
    {
        if (planned is not (null or (>= 1e-9 and <= 1e15)))
        {
            yield return new("planned_cost", "The planned cost must be a number from 1e-9 to 1e15.");
        }

        if (failure is not (null or (>= 1e-9 and <= 1e15)))
        {
            yield return new("failure_cost", "The failure cost must be a number from 1e-9 to 1e15.");
        }
        else if (failure < planned)
        {
            yield return new(
                "failure_cost", "The failure cost includes the replacement, so make it no less than the planned cost.");
        }
    }

    private static IEnumerable<Violation> CheckColumns(string[] columns)
    {
        if (columns.Length > MostColumns)
        {
            yield return new("signals", $"There are {columns.Length} signals and conditions. Name at most {MostColumns}.");
        }

        if (columns.Any(name => name.Length is 0 or > LongestName))
        {
            yield return new("signals", $"A signal or condition needs a name of 1 to {LongestName} characters.");
        }

        foreach (var (name, _) in columns.CountBy(name => name).Where(pair => pair.Value > 1))
        {
            yield return new("signals", $"'{name}' stands twice among the signals and conditions. Name it once.");
        }
    }

    private static IEnumerable<Violation> CheckTime(FleetDefinition definition)
    {
        if (!Enum.IsDefined(definition.TimeAxis))
        {
            yield return new("time_axis", "The time axis must be usage or timestamp.");
        }

        if (definition is { TimeAxis: TimeAxis.Timestamp, TimeUnit: { } unit } && !FleetDefinition.SecondsPerUnit.ContainsKey(unit))
        {
            yield return new("time_unit", $"'{unit}' is no unit for timestamps. Use one of: {string.Join(", ", FleetDefinition.SecondsPerUnit.Keys)}.");
        }

        if (definition.Horizon is { } horizon && !(horizon > 0 && double.IsFinite(horizon)))
        {
            yield return new("horizon", "The horizon must be a number above 0. Leave it out for no limit.");
        }

        if (definition.StaleAfter is { } silence && !(silence > 0 && double.IsFinite(silence)))
        {
            yield return new("stale_after", "The time after which an asset is stale must be a number above 0.");
        }

        if (definition.UsageRate is { } rate && !IsUsageRate(rate))
        {
            yield return new("usage_rate", UsageRateRule);
        }
    }

    private static IEnumerable<Violation> CheckBounds(FleetDefinition definition)
    {
        if (definition.Threshold is { } threshold && !double.IsFinite(threshold))
        {
            yield return new("threshold", "The threshold must be a finite number. Leave it out where it is not known.");
        }

        if (!Enum.IsDefined(definition.Direction))
        {
            yield return new("direction", "The direction must be rising or falling. Leave it out to take it from the data.");
        }

        if (definition.Confidence is not (> 0 and < 1))
        {
            yield return new("confidence", "The confidence must lie between 0 and 1, such as 0.9.");
        }

        if (definition.Risk is not (> 0 and < 1))
        {
            yield return new("risk", "The risk must lie between 0 and 1, such as 0.1.");
        }
    }

    private static IEnumerable<Violation> CheckMethod(FleetDefinition definition)
    {
        if (MethodCatalog.Find(definition.Method) is null)
        {
            var names = string.Join(", ", MethodCatalog.All.Select(method => method.Name));
            yield return new("method", $"There is no method '{definition.Method}'. Use one of: {names}.");
        }

        foreach (var problem in ReadSettings(definition).Problems())
        {
            yield return new("settings", problem);
        }
    }
}
