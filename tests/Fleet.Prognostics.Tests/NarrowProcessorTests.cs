using System.Globalization;
using System.Numerics;
using System.Runtime.Intrinsics;
using Fleet.Prognostics.Tests.Numerics;

namespace Fleet.Prognostics.Tests;

/// <summary>Runs every test of a vector kernel again, in a process that may use only some of the processor.</summary>
public sealed class NarrowProcessorTests
{
    /// <summary>The name of the trait that marks those tests.</summary>
    public const string Kernel = "Kernel";

    private const string MostBits = "FLEET_TEST_MOST_VECTOR_BITS";

    private static readonly (string Feature, int Bits)[] Limits =
        [("DOTNET_EnableHWIntrinsic", 0), ("DOTNET_EnableAVX2", 128), ("DOTNET_EnableAVX512", 256)];

    /// <summary>A limit that this processor keeps anyway would only repeat the ordinary run.</summary>
    public static TheoryData<string, int> NarrowerLimits => [.. Limits.Where(limit => limit.Bits == 0 || limit.Bits < VectorBits)];

    private static int VectorBits => Vector512.IsHardwareAccelerated ? 512
        : Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count
        : 0;

    [Theory]
    [MemberData(nameof(NarrowerLimits))]
    public async Task The_kernels_agree_with_their_plain_versions_without(string feature, int bits)
    {
        var classes = await ChildRun.Passed(["-trait", $"{Kernel}=*"], (feature, "0"), (MostBits, bits.ToString(CultureInfo.InvariantCulture)));

        Assert.Superset(
            new HashSet<string> { nameof(NarrowProcessorTests), nameof(VectorMathTests), nameof(VectorRandomTests) }, classes);
    }

    [Fact]
    [Trait(Kernel, "width")]
    public void Vectors_are_no_wider_than_this_process_was_allowed()
    {
        var most = int.Parse(Environment.GetEnvironmentVariable(MostBits) ?? "512", CultureInfo.InvariantCulture);

        Assert.InRange(VectorBits, 0, most);
    }
}
