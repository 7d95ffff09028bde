using System.Text.RegularExpressions;
using System.Xml.Linq;
using Mono.Cecil;

namespace Fleet.Server.Tests.Architecture;

/// <summary>That code in one source file uses a type that another declares. The paths start at the project's folder.</summary>
internal sealed record Use(string From, string To);

/// <summary>A project of the product, as its sources and its compiled assembly show it.</summary>
internal sealed partial class Project
{
    private readonly string file;
    private readonly Dictionary<string, string> sources;

    public Project(string folder)
    {
        var root = Path.Combine(Repository.Root, folder);
        file = Directory.GetFiles(root, "*.csproj").Single();
        sources = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .ToDictionary(path => Path.GetRelativePath(root, path).Replace('\\', '/'), File.ReadAllText);
    }

    public static IEnumerable<string> Folders =>
        Directory.GetDirectories(Path.Combine(Repository.Root, "src")).Select(path => $"src/{Path.GetFileName(path)}").Concat(["silo", "gateway"]);

    /// <summary>The names of the projects that it references, also by way of others.</summary>
    public IEnumerable<string> References => ReferencesOf(file).Distinct();

    /// <summary>Each type that is not nested, and the file that declares it.</summary>
    public IEnumerable<(string Name, string File)> Types =>
        sources.SelectMany(source => Declaration().Matches(source.Value).Select(match => (Name: match.Groups[1].Value, source.Key)))
            .DistinctBy(type => (type.Name, Path.GetDirectoryName(type.Key)));

    public AssemblyDefinition ReadAssembly() => AssemblyDefinition.ReadAssembly(Path.Combine(
        AppContext.BaseDirectory,
        $"{XDocument.Load(file).Descendants("AssemblyName").SingleOrDefault()?.Value ?? Path.GetFileNameWithoutExtension(file)}.dll"));

    /// <summary>Each use of one of its own types, and each use of a type of another assembly, whose name then stands for the file.</summary>
    public List<Use> Uses()
    {
        using var assembly = ReadAssembly();
        var files = Types.ToDictionary(type => type.Name, type => type.File);
        string? FileOf(TypeReference type) =>
            type.DeclaringType is { } outer ? FileOf(outer)
            : type.Scope == assembly.MainModule ? files.GetValueOrDefault(type.Name.Split('`')[0])
            : type.Scope.Name;
        var compiled =
            from type in assembly.MainModule.GetTypes()
            from used in Mentioned(type).SelectMany(Parts)
            select (From: FileOf(type), To: FileOf(used));

        // The compiler copies constants into their users, so only the sources show those.
        var constants =
            from source in sources
            from member in StaticMember().Matches(Comment().Replace(source.Value, ""))
            let owner = assembly.MainModule.Types.FirstOrDefault(type => type.Name == member.Groups[1].Value)
            where owner?.Fields.Any(field => field.HasConstant && field.Name == member.Groups[2].Value) == true
            select (From: source.Key, To: FileOf(owner!));
        return [.. compiled.Concat(constants!).Where(use => use is (not null, not null)).Select(use => new Use(use.From!, use.To!)).Distinct()];
    }

    private static IEnumerable<string> ReferencesOf(string project) => XDocument.Load(project).Descendants("ProjectReference")
        .Select(reference => Path.Combine(Path.GetDirectoryName(project)!, reference.Attribute("Include")!.Value))
        .SelectMany(path => ReferencesOf(path).Append(Path.GetFileNameWithoutExtension(path)));

    private static IEnumerable<TypeReference?> Mentioned(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(method => method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType)),
        .. type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions).SelectMany(step => step.Operand switch
        {
            TypeReference named => [named],
            GenericInstanceMethod generic => generic.GenericArguments.Append(generic.DeclaringType),
            MemberReference member => [member.DeclaringType],
            _ => [],
        }),
    ];

    private static IEnumerable<TypeReference> Parts(TypeReference? type) => type switch
    {
        null or GenericParameter => [],
        GenericInstanceType generic => generic.GenericArguments.SelectMany(Parts).Append(generic.ElementType),
        TypeSpecification built => Parts(built.ElementType),
        _ => [type],
    };

    [GeneratedRegex(@"^(?:public|internal) (?:\w+ )*?(?:class|struct|record(?! struct)|interface|enum|delegate \S+) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<![\w.])([A-Z]\w*)\.([A-Z]\w*)")]
    private static partial Regex StaticMember();

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();
}
