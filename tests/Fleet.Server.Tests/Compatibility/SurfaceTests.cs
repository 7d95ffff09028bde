using System.Text.RegularExpressions;
using Fleet.Files.Definitions;
using Fleet.Files.Formats;
using Fleet.Server.Tests.Access;

namespace Fleet.Server.Tests.Compatibility;

public sealed class SurfaceTests(GuardedServer guarded)
{
    private const string Heading = "# What programs may rely on. SurfaceTests takes it from the product; see docs/compatibility.md.";

    private readonly ReleasedFile file = new("surface.txt");

    [Fact]
    public async Task Every_command_flag_column_setting_route_and_metric_that_was_released_is_still_there()
    {
        var released = Promise.ReadAll(file.Released);
        List<Promise> present = [.. Declarations.Commands(), .. await Declarations.RoutesAsync(), .. Declarations.Settings(file.Released)];
        DemandKept(released.Where(promise => promise.Kind is "command" or "flag" or "switch"), present);

        using var folder = new TemporaryFolder();
        present.AddRange(await new Tour(await guarded.AdminAsync(), guarded.AdminKey, folder).TakeAsync());
        DemandKept(released, present);

        var lines = present.Select(promise => $"{promise}").Distinct().Order(StringComparer.Ordinal).ToList();
        await File.WriteAllTextAsync(file.Present, string.Join('\n', [Heading, .. lines, ""]), Token);
        var added = lines.Except(released.Select(promise => $"{promise}")).ToList();
        Assert.True(added.Count == 0, $"These are new, or have grown:\n  {string.Join("\n  ", added)}\nThat breaks nothing. {file.HowToUpdate}");
    }

    [Theory]
    [InlineData("columns fleet rank: asset rul", "columns fleet rank: asset rul safe", true)]
    [InlineData("columns fleet rank: asset rul", "columns fleet rank: asset safe rul", false)]
    [InlineData("flag fleet rank --format: csv table", "flag fleet rank --format: csv json table", true)]
    [InlineData("flag fleet rank --format: csv table", "flag fleet rank --format: csv", false)]
    [InlineData("flag fleet rank --top", "flag fleet rank --topmost", false)]
    [InlineData("command fleet due NAME", "command fleet due NAME: ASSET", true)]
    [InlineData("command fleet due NAME", "command fleet due NAME ASSET", false)]
    [InlineData("command fleet due NAME", "command fleet due: NAME", true)]
    [InlineData("command fleet due NAME", "command fleet due", false)]
    [InlineData("command fleet due: NAME", "command fleet due NAME", false)]
    public void Only_an_addition_keeps_a_promise(string released, string present, bool isKept) =>
        Assert.Equal(isKept, Promise.Parse(released).IsKeptBy(Promise.Parse(present)));

    [Fact]
    public void The_reference_of_commands_names_every_command_flag_column_and_variable_of_the_tool()
    {
        var names = Promise.ReadAll(file.Released).SelectMany(promise => promise.Kind switch
        {
            "command" => [Regex.Match(promise.Subject, "fleet( [a-z]+)+").Value],
            "flag" or "switch" => [promise.Subject.Split(' ')[^1]],
            "columns" => promise.Parts.Except(["depth", "wear"]),
            "variable" when promise.Subject.Contains("FLEET_") => [promise.Subject.Split(' ')[1]],
            _ => [],
        });

        // The flags that are keys of the definition have a reference of their own.
        Assert.Empty(NotIn("commands.md", names.Except(ReadOptions.All.Concat(DefinitionText.Fields).Select(key => $"--{key.Name}"))));
    }

    [Fact]
    public void The_reference_of_the_api_names_every_service_and_call() => Assert.Empty(NotIn(
        "api.md", Regex.Matches(File.ReadAllText(file.Released), @"call fleet\.v1\.(\S+)").SelectMany(call => call.Groups[1].Value.Split('/'))));

    /// <summary>A name counts only where it is set as code.</summary>
    private static IEnumerable<string> NotIn(string page, IEnumerable<string> names)
    {
        var code = string.Concat(Regex.Matches(File.ReadAllText(Path.Combine(Repository.Root, "docs", page)).Replace("```", ""), "`[^`]+`"));
        return names.Distinct().Where(name => !Regex.IsMatch(code, $@"(?<![\w-]){Regex.Escape(name)}(?![\w-])"));
    }

    private static void DemandKept(IEnumerable<Promise> released, List<Promise> present)
    {
        var broken = released.Where(promise => !present.Exists(promise.IsKeptBy)).ToList();
        Assert.True(
            broken.Count == 0,
            $"These were released, and are gone or changed:\n  {string.Join("\n  ", broken)}\n"
            + "That breaks users' programs. Bring them back, and leave surface.txt as it is. A new name can stand beside an old one.");
    }
}
