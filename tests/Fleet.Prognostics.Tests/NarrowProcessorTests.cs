using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using System.Runtime.Intrinsics;
using System.Xml.Linq;
using Fleet.Prognostics.Tests.Numerics;

namespace Fleet.Prognostics.Tests;

/// <summary>Runs every test of a vector kernel again, in a process that may use only some of the processor.</summary>
public sealed class NarrowProcessorTests
{
    /// <summary>The name of the trait that marks those tests.</summary>
    public const string Kernel = "Kernel";

    private const string MostBits = "FLEET_TEST_MOST_VECTOR_BITS";

    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", 0)]
    [InlineData("DOTNET_EnableAVX2", 128)]
    [InlineData("DOTNET_EnableAVX512", 256)]
    public async Task The_kernels_agree_with_their_plain_versions_without(string feature, int bits)
    {
        using var folder = new TemporaryFolder();
        var report = Path.Combine(folder.Path, "report.xml");
        var runner = typeof(NarrowProcessorTests).Assembly.Location;
        var start = new ProcessStartInfo("dotnet", [runner, "-noColor", "-trait", $"{Kernel}=*", "-result-xml", report])
        {
            RedirectStandardOutput = true,
            Environment = { [feature] = "0", [MostBits] = bits.ToString(CultureInfo.InvariantCulture) },
        };

        using var process = Process.Start(start)!;
        var output = await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        await process.WaitForExitAsync(TestContext.Current.CancellationToken);

        Assert.True(process.ExitCode == 0, output);
        var passed = XDocument.Load(report).Descendants("test").Where(test => (string?)test.Attribute("result") == "Pass");
        var classes = passed.Select(test => ((string)test.Attribute("type")!).Split('.')[^1]).ToHashSet();
        Assert.Superset(
            new HashSet<string> { nameof(NarrowProcessorTests), nameof(VectorMathTests), nameof(VectorRandomTests) }, classes);
    }

    [Fact]
    [Trait(Kernel, "width")]
    public void Vectors_are_no_wider_than_this_process_was_allowed()
    {
        var most = int.Parse(Environment.GetEnvironmentVariable(MostBits) ?? "512", CultureInfo.InvariantCulture);
        var bits = Vector512.IsHardwareAccelerated ? 512
            : Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count
            : 0;

        Assert.InRange(bits, 0, most);
    }
}
