using Fleet.Prognostics.Methods.Matching;

namespace Fleet.Prognostics.Tests.Methods.Matching;

public sealed class TrailTests
{
    [Fact]
    public void Uneven_and_missing_readings_are_interpolated_and_held_level_beyond_the_ends()
    {
        var trail = new Trail(width: 3, cell: 1);
        trail.Add(1, [10, double.NaN, double.NaN]);
        trail.Add(2, [double.NaN, 4, double.NaN]);
        trail.Add(5, [50, double.NaN, double.NaN]);

        Assert.Equal([10, 10, 20, 30, 40, 50], trail.Resample(0, 6));
        Assert.Equal([4, 4, 4, 4, 4, 4], trail.Resample(1, 6));
        Assert.Empty(trail.Resample(2, 6));
    }

    [Fact]
    public void Readings_in_one_cell_are_averaged()
    {
        var trail = new Trail(width: 1, cell: 10);
        trail.Add(10, [1]);
        trail.Add(11, [2]);
        trail.Add(15, [6]);

        Assert.Equal(12, trail.LastAge);
        Assert.Equal([3], trail.Resample(0, 1));
    }
}
