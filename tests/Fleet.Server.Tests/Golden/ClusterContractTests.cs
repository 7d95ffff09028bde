using System.Reflection;
using Fleet.Contracts;
using Fleet.Grains;

namespace Fleet.Server.Tests.Golden;

/// <summary>
/// Two releases run side by side during a rolling upgrade. Orleans finds grains, calls and messages by their names, and the
/// members of a message by their positions, so none of these may go or move. FLEET_WRITE_GOLDEN=1 adds new ones to the list.
/// </summary>
public sealed class ClusterContractTests
{
    private static readonly string Released = Path.Combine(GoldenData.Root, "cluster-contracts.txt");

    [Fact]
    public void Hosts_keep_the_names_and_positions_by_which_they_understand_each_other()
    {
        var present = new[] { typeof(IFleetGrain), typeof(ProbeGrain) }.SelectMany(type => type.Assembly.GetTypes()).SelectMany(Describe).ToList();
        if (GoldenData.IsToBeWritten)
        {
            File.WriteAllText(Released, string.Concat(present.Union(File.ReadLines(Released)).Order(StringComparer.Ordinal).Select(line => $"{line}\n")));
        }

        var (gone, added) = (File.ReadLines(Released).Except(present).ToList(), present.Except(File.ReadLines(Released)).ToList());
        Assert.True(gone.Count == 0, $"Hosts of an earlier release still use:\n{string.Join('\n', gone)}");
        Assert.True(added.Count == 0, $"Run this test with FLEET_WRITE_GOLDEN=1 to list:\n{string.Join('\n', added)}");
    }

    private static IEnumerable<string> Describe(Type type) => type switch
    {
        _ when type.IsAssignableTo(typeof(Grain)) => [$"grain {Argument<GrainTypeAttribute>(type) ?? type.FullName}"],
        { IsInterface: true } when type.IsAssignableTo(typeof(IGrain)) => type.GetMethods().Select(method =>
            $"call {Name(type)}.{method.Name}({string.Join(", ", method.GetParameters().Select(one => Name(one.ParameterType)))}) {Name(method.ReturnType)}"),
        { IsEnum: true, Namespace: "Fleet.Contracts" } => Enum.GetNames(type).Select(name => $"value {Name(type)} {Enum.Parse(type, name):D} {name}"),
        _ when type.IsDefined(typeof(GenerateSerializerAttribute)) =>
        [
            .. type.GetConstructors()[0].GetParameters().Select(one => $"member {Name(type)} {one.Position} {one.Name} {Name(one.ParameterType)}"),
            .. type.GetProperties().Where(one => one.IsDefined(typeof(IdAttribute)))
                .Select(one => $"member {Name(type)} id {Argument<IdAttribute>(one)} {one.Name} {Name(one.PropertyType)}"),
        ],
        _ => [],
    };

    private static object? Argument<T>(MemberInfo member) =>
        member.CustomAttributes.FirstOrDefault(attribute => attribute.AttributeType == typeof(T))?.ConstructorArguments[0].Value;

    private static string Name(Type type) =>
        type.IsArray ? $"{Name(type.GetElementType()!)}[]"
        : type.IsGenericType ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GenericTypeArguments.Select(Name))}>"
        : type.Namespace is "Fleet.Contracts" || type.Namespace!.StartsWith("System", StringComparison.Ordinal) ? type.Name
        : type.FullName!;
}
