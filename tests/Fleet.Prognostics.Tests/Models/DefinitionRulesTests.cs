using Fleet.Prognostics.Models;

namespace Fleet.Prognostics.Tests.Models;

public sealed class DefinitionRulesTests
{
    [Fact]
    public void Every_wrong_field_is_reported_at_once()
    {
        var definition = new FleetDefinition
        {
            Signals = ["wear"],
            Conditions = ["wear"],
            TimeAxis = TimeAxis.Timestamp,
            TimeUnit = "cycles",
            Horizon = 0,
            Confidence = double.NaN,
            Method = "magic",
        };
        Assert.Equal(["signals", "time_unit", "horizon", "confidence", "method"], DefinitionRules.Check(definition).Select(violation => violation.Field));
    }

    [Theory]
    [InlineData("regimes.cuont", "2", "There is no setting regimes.cuont. Use one of: regimes.count")]
    [InlineData("regimes.count", "1.5", "must be a whole number from 1 to")]
    public void A_setting_that_is_unknown_or_wrong_is_named(string name, string value, string message)
    {
        var definition = new FleetDefinition { Settings = new Dictionary<string, string> { [name] = value } };
        Assert.Contains(message, Assert.Single(DefinitionRules.Check(definition)).Message);
    }
}
