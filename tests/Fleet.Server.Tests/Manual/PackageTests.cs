using System.IO.Compression;
using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Fleet.Server.Tests.Manual;

public sealed class PackageTests
{
    private static readonly Assembly Tool = typeof(Cli.Tool).Assembly;

    [Fact]
    public async Task Packing_gives_three_packages_of_one_version_and_a_tool_that_serves()
    {
        using var folder = new TemporaryFolder();
        var version = Tool.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        var configuration = Tool.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        using var pack = new ChildProcess(
            ChildProcess.Dotnet,
            ["pack", Path.Combine(Repository.Root, "Fleet.sln"), "--no-build", "--disable-build-servers", "-m:1", "-c", configuration, "-o", folder.Path]);
        Assert.True(await pack.ExitAsync() == 0, pack.Output);

        string[] names = ["Fleet.Cli", "Fleet.Client", "Fleet.Prognostics"];
        Assert.Equal(names.Select(name => $"{name}.{version}.nupkg"), Directory.GetFiles(folder.Path).Select(Path.GetFileName).Order(StringComparer.Ordinal));
        Array.ForEach(names, name => ZipFile.ExtractToDirectory(folder.PathOf($"{name}.{version}.nupkg"), folder.PathOf(name)));
        Assert.All(
            ["Fleet.Client/protos/fleet/v1/readings.proto", "Fleet.Prognostics/lib/net10.0/Fleet.Prognostics.xml", "Fleet.Cli/THIRD-PARTY-NOTICES.md"],
            file => Assert.True(File.Exists(folder.PathOf(file)), file));

        var tool = folder.PathOf("Fleet.Cli/tools/net10.0/any/fleet.dll");
        using var server = new ChildProcess(ChildProcess.Dotnet, [tool, "serve", "--data", folder.PathOf("data"), "--http-port", "0", "--grpc-port", "0"]);
        var ports = (await server.SaysAsync(@"gRPC on (\S+) and HTTP on (\S+)\. ")).Groups;
        using var endpoint = new Endpoint(new(ports[1].Value), new(ports[2].Value));
        Assert.Contains("<title>Fleet", await endpoint.Http.GetStringAsync("", Token));
        Assert.Contains("A bad row costs no other row.", await endpoint.Http.GetStringAsync("openapi/v1.json", Token));
    }

    [Fact]
    public void The_third_party_notice_names_what_the_tool_bundles_and_nothing_else()
    {
        var notice = File.ReadAllText(Path.Combine(Repository.Root, "src", "Fleet.Cli", "THIRD-PARTY-NOTICES.md"));
        var named = Regex.Matches(notice, @"(?<=^\| [^|]*`)[\w.]+(?=`)", RegexOptions.Multiline).Select(name => name.Value).ToList();
        var bundled = JsonNode.Parse(File.ReadAllText(Path.ChangeExtension(Tool.Location, "deps.json")))!["libraries"]!.AsObject()
            .Where(library => (string?)library.Value!["type"] == "package")
            .Select(library => library.Key.Split('/')[0])
            .ToList();
        static bool Covers(string name, string package) => $"{package}.".StartsWith($"{name}.", StringComparison.Ordinal);

        Assert.All(bundled, package => Assert.Contains(named, name => Covers(name, package)));
        Assert.All(named, name => Assert.Contains(bundled, package => Covers(name, package)));
    }
}
