using Fleet.Files.Definitions;
using Fleet.Files.Formats;
using Fleet.Prognostics;

namespace Fleet.Files.Tests.Definitions;

public sealed class DefinitionFileTests
{
    [Fact]
    public void Keys_are_flags_and_nested_keys_are_settings()
    {
        var text = DefinitionFile.Parse(
            """
            asset: 1
            signals: [dp, "flow, corrected"]
            stale_after: 7
            horizon:
            similarity: { window: 20 }
            settings:
              filter:
                prior: { rate: [0.1, 0.2] }
            """,
            "fleet.yaml");

        var definition = text.ApplyTo(new());

        Assert.Equal("1", text.ToReadOptions().Asset);
        Assert.Equal(["dp", "flow, corrected"], definition.Signals);
        Assert.Equal((7, null), (definition.StaleAfter, definition.Horizon));
        Assert.Equal([new("similarity.window", "20"), new("filter.prior.rate", "0.1,0.2")], definition.Settings.ToList());
    }

    [Fact]
    public void What_is_written_reads_back_the_same()
    {
        var options = ReadOptions.FromMap([new("asset", "007"), new("time-zone", "+01:00"), new("sheet", "*"), new("time", "2")]);
        var definition = new FleetDefinition
        {
            Signals = ["null", "a, \"b\"", "x: #1", "6"],
            Indicator = "[x: #1] / null",
            Threshold = 1e-7,
            Direction = Direction.Falling,
            Risk = 0.05,
            Settings = new Dictionary<string, string> { ["similarity.window"] = "20" },
        };

        var text = DefinitionFile.Parse(DefinitionFile.Spell(DefinitionText.Of(definition, options)), "fleet.yaml");

        Assert.Equivalent(definition, text.ApplyTo(new()), strict: true);
        Assert.Equal(options, text.ToReadOptions());
        Assert.Equal(options, ReadOptions.FromMap(options.ToMap()));
    }

    [Theory]
    [InlineData("method: auto\ntreshold: 5", "line 2: There is no key 'treshold'")]
    [InlineData("risk: 0.1\nrisk: 0.2", "line 2: 'risk' stands twice")]
    [InlineData("risk: 0.1\nsignals: [a, b", "This is not YAML")]
    [InlineData("signals: &a [x]\nconditions: *a", "line 2: This is not YAML")]
    [InlineData("threshold: 0,5", "decimal point")]
    public void A_wrong_file_is_refused_by_line_and_cause(string yaml, string message) =>
        Assert.Contains(message, Assert.Throws<FleetException>(() => DefinitionFile.Parse(yaml, "f").ApplyTo(new())).Message);
}
