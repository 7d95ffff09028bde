using System.Diagnostics;
using System.Xml.Linq;

namespace Fleet.Prognostics.Tests;

/// <summary>Runs some of these tests in a process of their own.</summary>
internal static class ChildRun
{
    /// <summary>Demands that the process ends well, and gives the names of the classes in which a test passed.</summary>
    public static async Task<HashSet<string>> Passed(string[] filter, params (string Name, string Value)[] variables)
    {
        using var folder = new TemporaryFolder();
        var report = folder.PathOf("report.xml");
        var start = new ProcessStartInfo("dotnet", [typeof(ChildRun).Assembly.Location, "-noColor", .. filter, "-result-xml", report])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(variables, variable => start.Environment[variable.Name] = variable.Value);

        var cancellation = TestContext.Current.CancellationToken;
        using var process = Process.Start(start)!;
        var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(cancellation), process.StandardError.ReadToEndAsync(cancellation));
        await process.WaitForExitAsync(cancellation);

        Assert.True(process.ExitCode == 0, string.Concat(output));
        var passed = XDocument.Load(report).Descendants("test").Where(test => (string?)test.Attribute("result") == "Pass");
        return [.. passed.Select(test => ((string)test.Attribute("type")!).Split('.')[^1])];
    }
}
