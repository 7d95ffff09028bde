using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Tests.Definitions;

public sealed class FleetDefinitionTests
{
    private static readonly FleetDefinition Planned = new() { StaleAfter = 7, UsageRate = 2, PlannedCost = 3, FailureCost = 40 };

    [Fact]
    public void What_no_model_reads_calls_for_no_training()
    {
        Assert.True(Planned.SameAs(new()));
        Assert.False(Planned.SameAs(Planned with { Horizon = 30 }));
    }

    [Fact]
    public void Definitions_with_the_same_values_are_equal()
    {
        var definition = new FleetDefinition
        {
            Signals = ["wear"],
            Method = "survival",
            Settings = new Dictionary<string, string> { ["forest.trees"] = "50", ["forest.leaf-size"] = "2" },
        };

        var loaded = Model.Load(definition.Train(new WearingFleet().Lives(3)).Save()).Definition;

        Assert.True(definition == loaded);
        Assert.Equal(definition.GetHashCode(), loaded.GetHashCode());
        Assert.False(definition == loaded with { Signals = ["tear"] });
        Assert.False(definition == loaded with { Settings = new Dictionary<string, string> { ["forest.trees"] = "51", ["forest.leaf-size"] = "2" } });
        Assert.False(Planned == new FleetDefinition());
    }

    [Fact]
    public void Only_the_keys_that_are_set_are_stored_each_after_its_tag() => Assert.Equal(
        "02" + "020261" + "1E" + "0000000000000840" + "00",
        Convert.ToHexString(RecordWriter.ToBytes(writer => writer.WriteDefinition(new() { Signals = ["a"], PlannedCost = 3, Risk = 0.1 }))));
}
