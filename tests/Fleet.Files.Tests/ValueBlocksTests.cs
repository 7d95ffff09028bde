using Fleet.Files.Loading;

namespace Fleet.Files.Tests;

public sealed class ValueBlocksTests
{
    [Fact]
    public void Values_stay_whole_across_blocks_and_sparse_ones_take_no_room()
    {
        var blocks = new ValueBlocks();
        var rows = Enumerable.Range(0, 50_000).Select(row => (double[])[row, double.NaN, -row]).ToList();
        double[] sparse = [double.NaN, 1, double.NaN];

        Assert.Equal(rows, rows.ConvertAll(blocks.Keep).ConvertAll(kept => kept.ToArray()));
        Assert.True(blocks.Keep(sparse).Span.Overlaps(sparse));
    }
}
