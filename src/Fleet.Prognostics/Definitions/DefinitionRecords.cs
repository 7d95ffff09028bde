using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Definitions;

/// <summary>The stored form of a definition: a tagged field for each key that is set.</summary>
internal static class DefinitionRecords
{
    /// <summary>Format 1 has the keys up to this tag, set or not, in the order of their tags.</summary>
    private const int KeysOfFormat1 = 16;

    private static readonly DefinitionKey[] ByTag = [.. DefinitionKey.All.OrderBy(key => key.Declared.Tag)];

    public static FleetDefinition ReadDefinition(this RecordReader reader)
    {
        var definition = new FleetDefinition();
        foreach (var key in reader.Format == 1 ? ByTag[..KeysOfFormat1] : ByTag.Where(key => reader.ReadTag(key.Declared.Tag)))
        {
            definition = key.With(definition, ReadValue(reader, key));
        }

        return reader.EndFields(definition);
    }

    public static void WriteDefinition(this RecordWriter writer, FleetDefinition definition)
    {
        foreach (var key in ByTag.Where(key => key.IsSetIn(definition)))
        {
            writer.WriteTag(key.Declared.Tag);
            WriteValue(writer, key, key.ValueIn(definition));
        }

        writer.EndFields();
    }

    /// <summary>As the hosts of release 0.1 send it to each other. Null where it sets a key that they lack.</summary>
    public static byte[]? ToFormat1(this FleetDefinition definition) => Array.Exists(ByTag[KeysOfFormat1..], key => key.IsSetIn(definition))
        ? null
        : RecordWriter.ToBytes(writer => Array.ForEach(ByTag[..KeysOfFormat1], key => WriteValue(writer, key, key.ValueIn(definition))));

    private static object? ReadValue(RecordReader reader, DefinitionKey key) =>
        key.Type == typeof(double) ? reader.ReadOptionalDouble()
        : key.Type == typeof(string) ? (key.IsOptional ? reader.ReadOptional(reader.ReadString) : reader.ReadString())
        : key.Type.IsEnum ? reader.ReadEnum(key.Type)
        : key.Type == typeof(IReadOnlyList<string>) ? reader.ReadList(reader.ReadString)
        : reader.ReadMap();

    private static void WriteValue(RecordWriter writer, DefinitionKey key, object? value)
    {
        Action write = value switch
        {
            _ when key.Type == typeof(double) => () => writer.WriteOptionalDouble((double?)value),
            _ when key.IsOptional => () => writer.WriteOptional((string?)value, writer.WriteString),
            string text => () => writer.WriteString(text),
            Enum choice => () => writer.WriteInt(Convert.ToInt32(choice, null)),
            IReadOnlyList<string> names => () => writer.WriteList(names, writer.WriteString),
            _ => () => writer.WriteMap((IReadOnlyDictionary<string, string>)value!),
        };
        write();
    }
}
