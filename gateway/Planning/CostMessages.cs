using Fleet.Gateway.Api;
using Fleet.Prognostics;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Planning;

namespace Fleet.Gateway.Planning;

/// <summary>Costs as the API has them, and back.</summary>
internal static class CostMessages
{
    /// <summary>The definition fills in what the message leaves out. The rate is 0 where it is to be estimated.</summary>
    public static Costs Read(V1.Costs? message, FleetDefinition definition, string field)
    {
        message ??= new();
        if ((message.HasPlanned ? message.Planned : definition.PlannedCost) is not { } planned
            || (message.HasFailure ? message.Failure : definition.FailureCost) is not { } failure)
        {
            throw Errors.Invalid(
                field, "This needs the planned cost and the failure cost. Give both, or keep them in the definition.");
        }

        if (DefinitionRules.Check(new() { PlannedCost = planned, FailureCost = failure }) is [var violation, ..])
        {
            throw Errors.Invalid(field, violation.Message);
        }

        return !message.HasRate || message.Rate is > 0 and <= 1e30
            ? new(planned, failure, message.Rate)
            : throw Errors.Invalid(
                $"{field}.rate", "The cost rate must be above 0, and at most 1e30. Leave it out for an estimate.");
    }

    /// <summary>The rate of an asset is the sum of those of its components.</summary>
    public static V1.Costs ToMessage(this Dictionary<string, Costs> byComponent) => new()
    {
        Planned = byComponent.Values.First().Planned,
        Failure = byComponent.Values.First().Failure,
        Rate = byComponent.Values.Sum(costs => costs.Rate),
        ComponentRates = { byComponent.Where(one => one.Key.Length > 0).ToDictionary(one => one.Key, one => one.Value.Rate) },
    };
}
