using System.Globalization;
using Fleet.Files.Formats;
using Fleet.Files.Spellings;
using Fleet.Prognostics;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.Serialization;

namespace Fleet.Files.Definitions;

/// <summary>A definition as YAML. Its keys are the names of the flags, and nested keys are method settings.</summary>
internal static class DefinitionFile
{
    private const int MostBytes = 1 << 20;
    private const int MostDepth = 8;

    /// <exception cref="FleetException">The file is missing, is not YAML, or has an unknown key.</exception>
    public static DefinitionText Read(string path)
    {
        if (!File.Exists(path))
        {
            throw new FleetException($"There is no definition file {path}. Check the path.");
        }

        using var reader = new StreamReader(path);
        var buffer = new char[MostBytes + 1];
        var length = reader.ReadBlock(buffer);
        return length > MostBytes
            ? throw new FleetException($"{path} is larger than 1 MB, so it is no definition file. Check the path.")
            : Parse(new string(buffer, 0, length), path);
    }

    public static DefinitionText Parse(string yaml, string name)
    {
        var text = new DefinitionText();
        var parser = new Parser(new StringReader(yaml.Replace('\u00A0', ' ')));
        try
        {
            parser.Consume<StreamStart>();
            if (parser.TryConsume<DocumentStart>(out _))
            {
                ReadMapping(parser, [], text);
                parser.Consume<DocumentEnd>();
            }

            parser.Consume<StreamEnd>();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            var line =
                Math.Max((error as YamlException)?.End.Line ?? 1, error is KeyException ? 1 : parser.Current?.End.Line ?? 1);
            var cause = error is KeyException
                ? error.Message
                : "This is not YAML of the form 'key: value'. Check its indents and quotes.";
            throw new FleetException($"{new Place(name, line)}: {cause}", error);
        }

        return text;
    }

    public static string Spell(DefinitionText text)
    {
        var document = new Dictionary<string, object>();
        foreach (var (name, value) in text.Values)
        {
            var isList = IsRepeated(name) || DefinitionText.Keys.Any(key => key.Name == name && key.Type == typeof(IReadOnlyList<string>));
            document[name] = isList ? NameList.Split(value)
                : double.TryParse(value, CultureInfo.InvariantCulture, out var number) && $"{number}" == value ? number
                : value;
        }

        if (text.Settings.Count > 0)
        {
            document["settings"] = text.Settings;
        }

        return new SerializerBuilder()
            .WithQuotingNecessaryStrings()
            .WithIndentedSequences()
            .WithNewLine("\n")
            .Build()
            .Serialize(document);
    }

    private static void ReadMapping(Parser parser, string[] path, DefinitionText text)
    {
        parser.Consume<MappingStart>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key = parser.Consume<Scalar>();
            if (path is [] && IsRepeated(FieldOf(key.Value)) && parser.TryConsume<MappingStart>(out _))
            {
                Store(key, key.Value, ReadPairs(parser, joinsLists: FieldOf(key.Value) == "parameter"), text);
            }
            else if (path.Length < MostDepth && parser.Accept<MappingStart>(out _))
            {
                ReadMapping(parser, [.. path, key.Value], text);
            }
            else if (ReadValue(parser) is { } value)
            {
                value = path is [] && FieldOf(key.Value) == "parameter" && !value.Contains('"') ? Pairs.Join([value]) : value;
                Store(key, string.Join('.', [.. path is ["settings", .. var rest] ? rest : path, key.Value]), value, text);
            }
        }
    }

    private static string FieldOf(string key) => key.Replace('_', '-').ToLowerInvariant();

    private static bool IsRepeated(string field) => ReadOptions.All.Concat(DefinitionText.Fields).Any(option => option.Name == field && option.IsRepeated);

    /// <summary>The rest of a mapping such as <c>CM: failed</c>, in which a key may have a list of values.</summary>
    private static string ReadPairs(Parser parser, bool joinsLists)
    {
        var pairs = new List<string>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var name = parser.Consume<Scalar>().Value;
            List<string> values = parser.Accept<SequenceStart>(out _) ? NameList.Split(ReadValue(parser)!) : [ReadValue(parser) ?? ""];
            pairs.AddRange((joinsLists ? [string.Join(',', values)] : values).Select(value => $"{name}={value}"));
        }

        return NameList.Join(pairs);
    }

    private static string? ReadValue(Parser parser)
    {
        if (!parser.TryConsume<SequenceStart>(out _))
        {
            var scalar = parser.Consume<Scalar>();
            return scalar is { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } ? null : scalar.Value;
        }

        var items = new List<string>();
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(parser.Consume<Scalar>().Value);
        }

        return NameList.Join(items);
    }

    private static void Store(Scalar key, string name, string value, DefinitionText text)
    {
        var isSetting = name.Contains('.');
        var field = FieldOf(name);
        var known = ReadOptions.All.Concat(DefinitionText.Fields).Select(option => option.Name).ToList();
        if (!isSetting && !known.Contains(field))
        {
            throw new KeyException(
                key, $"There is no key {Wording.Quote(name)}. Use settings or one of: {string.Join(", ", known)}.");
        }

        if (!(isSetting ? text.Settings.TryAdd(name, value) : text.Values.TryAdd(field, value)))
        {
            throw new KeyException(key, $"{Wording.Quote(name)} stands twice. Keep one.");
        }
    }

    private sealed class KeyException(Scalar key, string message) : YamlException(key.Start, key.End, message);
}
