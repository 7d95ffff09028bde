using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Text.Json;

namespace Fleet.Prognostics.Definitions;

/// <summary>A key of the definition. Its value is a number, a text, a choice, a list of names or a map of texts.</summary>
internal sealed class DefinitionKey(PropertyInfo property, DefinitionKeyAttribute declared)
{
    private static readonly FleetDefinition Defaults = new();

    /// <summary>In the order of their declarations.</summary>
    public static IReadOnlyList<DefinitionKey> All { get; } =
    [
        .. from member in typeof(FleetDefinition).GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
           from attribute in member.GetCustomAttributes<DefinitionKeyAttribute>()
           orderby member.MetadataToken
           select new DefinitionKey(member, attribute),
    ];

    public DefinitionKeyAttribute Declared => declared;

    public string Property => property.Name;

    /// <summary>Of its flag, and in YAML.</summary>
    public string Name { get; } = JsonNamingPolicy.KebabCaseLower.ConvertName(property.Name);

    public Type Type { get; } = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    public bool IsOptional => ValueIn(Defaults) is null;

    public static DefinitionKey Of(string property) => All.Single(key => key.Property == property);

    public object? ValueIn(FleetDefinition definition) => property.GetValue(definition);

    /// <summary>Whether the definition has another value than the default.</summary>
    public bool IsSetIn(FleetDefinition definition) => !Agrees(definition, Defaults);

    public bool Agrees(FleetDefinition first, FleetDefinition second) => (ValueIn(first), ValueIn(second)) switch
    {
        (IReadOnlyList<string> names, IReadOnlyList<string> others) => names.SequenceEqual(others),
        (IReadOnlyDictionary<string, string> map, IReadOnlyDictionary<string, string> others) => map.Count == others.Count && !map.Except(others).Any(),
        var (value, other) => Equals(value, other),
    };

    public FleetDefinition With(FleetDefinition definition, object? value)
    {
        var changed = definition with { };
        property.SetValue(changed, value);
        return changed;
    }

    /// <summary>Null where the value is absent, or within the key's range.</summary>
    public Violation? Check(object? value) => property.GetCustomAttribute<ValidationAttribute>() is { } range && !range.IsValid(value)
        ? new(Name.Replace('-', '_'), range.ErrorMessage!)
        : null;
}
