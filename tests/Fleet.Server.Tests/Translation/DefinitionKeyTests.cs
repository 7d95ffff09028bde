using Fleet.Contracts.Serialization;
using Fleet.Files.Definitions;
using Fleet.Files.Formats;
using Fleet.Prognostics;
using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Records;
using Fleet.Translation;
using Google.Protobuf;

namespace Fleet.Server.Tests.Translation;

/// <summary>What follows from the declaration of a key holds for every key, also for one that is added later.</summary>
public sealed class DefinitionKeyTests
{
    public static TheoryData<string> Keys => [.. DefinitionKey.All.Select(key => key.Property)];

    [Fact]
    public void The_keys_are_the_fields_of_the_apis_definition() => Assert.Equal(
        V1.Definition.Descriptor.Fields.InFieldNumberOrder().Select(field => (field.FieldNumber, field.Name)),
        DefinitionKey.All.Select(key => (key.Declared.Tag, key.Name.Replace('-', '_'))).Order());

    [Theory]
    [MemberData(nameof(Keys))]
    public void A_value_comes_back_from_the_store_the_api_another_host_and_yaml(string property)
    {
        var key = DefinitionKey.Of(property);
        var definition = key.With(new(), Unusual(key.Type));
        IConverter<FleetDefinition, RecordSurrogate> hosts = new PrognosticsConverter();
        var yaml = DefinitionFile.Spell(DefinitionText.Of(definition, ReadOptions.None));

        Assert.NotEqual(new FleetDefinition(), definition);
        Assert.Equal(definition, RecordReader.Parse(RecordWriter.ToBytes(writer => writer.WriteDefinition(definition)), DefinitionRecords.ReadDefinition));
        Assert.Equal(definition, V1.Definition.Parser.ParseFrom(definition.ToMessage().ToByteArray()).ToDefinition());
        Assert.Equal(definition, hosts.ConvertFromSurrogate(hosts.ConvertToSurrogate(definition)));

        // The files say whether time is usage.
        Assert.Equal(definition with { TimeAxis = default }, DefinitionFile.Parse(yaml, "fleet.yaml").ApplyTo(new()));
    }

    [Fact]
    public void An_empty_message_is_the_default_definition() => Assert.Equal(new FleetDefinition(), new V1.Definition().ToDefinition());

    [Fact]
    public void A_choice_that_has_no_name_is_refused_by_its_field() => Assert.Equal(
        ["direction", "time_axis"],
        Prognostics.Models.DefinitionRules.Check(new V1.Definition { Direction = (V1.Direction)9, TimeAxis = (V1.TimeAxis)3 }.ToDefinition())
            .Select(violation => violation.Field));

    private static object Unusual(Type type) =>
        type == typeof(double) ? 0.123456789012345
        : type == typeof(string) ? "a: text"
        : type.IsEnum ? Enum.GetValues(type).Cast<object>().Last()
        : type == typeof(IReadOnlyList<string>) ? new[] { "flow, in", "dp" }
        : new Dictionary<string, string> { ["forest.trees"] = "50" };
}
