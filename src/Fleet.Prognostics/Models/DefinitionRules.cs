using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Methods.ParticleFilter.OwnLaws;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Models;

/// <summary>Finds everything that is wrong with a definition, at once.</summary>
internal static class DefinitionRules
{
    public const int MostColumns = 1000;
    public const int LongestName = 256;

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
        .. CheckTimeUnit(definition),
        .. DefinitionKey.All.Select(key => key.Check(key.ValueIn(definition))).OfType<Violation>(),
        .. CheckCosts(definition),
        .. CheckLifeData(definition),
        .. Indicator.Check(definition),
        .. OwnLawMethod.Check(definition),
        .. RunningRule.Check(definition),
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

    /// <summary>A definition is checked before it is sent or stored, so a unit, method or setting that is unknown here is a later release's.</summary>
    public static string? WhatIsLater(FleetDefinition definition) =>
        CheckTimeUnit(definition).Concat(CheckMethod(definition)).Select(unknown => $"a new {unknown.Field.Replace('_', ' ').TrimEnd('s')}").FirstOrDefault();

    public static FleetDefinition ReadUnderstood(RecordReader reader) =>
        reader.ReadDefinition() is var definition && WhatIsLater(definition) is { } what ? throw RecordReader.Later(what) : definition;

    private static IEnumerable<Violation> CheckCosts(FleetDefinition definition)
    {
        if (definition.FailureCost > 0 && definition.FailureCost < definition.PlannedCost && definition.AfterFailure != AfterFailure.Repaired)
        {
            yield return new(
                "failure_cost",
                "The failure cost includes the replacement, so make it no less than the planned cost, or say that assets are repaired after a failure.");
        }
    }

    private static IEnumerable<Violation> CheckLifeData(FleetDefinition definition)
    {
        if (definition is { ObservedFrom: not null, ObservedFromTime: null })
        {
            yield return new("observed_from", "The start of the records must be a date with the year first, such as 2005-01-31.");
        }

        if (definition.Attributes.Count > Registration.MostAttributes || definition.Attributes.Any(name => name.Length is 0 or > Registration.LongestText))
        {
            yield return new("attributes", $"Name at most {Registration.MostAttributes} attributes, each with 1 to {Registration.LongestText} characters.");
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

    private static IEnumerable<Violation> CheckTimeUnit(FleetDefinition definition)
    {
        if (definition is { TimeAxis: TimeAxis.Timestamp, TimeUnit: { } unit } && !FleetDefinition.SecondsPerUnit.ContainsKey(unit))
        {
            yield return new("time_unit", $"'{unit}' is no unit for timestamps. Use one of: {string.Join(", ", FleetDefinition.SecondsPerUnit.Keys)}.");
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
