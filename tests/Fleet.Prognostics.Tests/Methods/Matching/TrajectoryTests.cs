using Fleet.Prognostics.Methods.Matching;

namespace Fleet.Prognostics.Tests.Methods.Matching;

public sealed class TrajectoryTests
{
    [Fact]
    public void Uneven_and_missing_readings_are_interpolated_and_held_level_beyond_the_ends()
    {
        var trajectory = new Trajectory(width: 3, cell: 1);
        trajectory.Add(1, [10, double.NaN, double.NaN]);
        trajectory.Add(2, [double.NaN, 4, double.NaN]);
        trajectory.Add(5, [50, double.NaN, double.NaN]);

        Assert.Equal([10, 10, 20, 30, 40, 50], trajectory.Resample(0, 6));
        Assert.Equal([4, 4, 4, 4, 4, 4], trajectory.Resample(1, 6));
        Assert.Empty(trajectory.Resample(2, 6));
    }

    [Fact]
    public void Readings_in_one_cell_are_averaged()
    {
        var trajectory = new Trajectory(width: 1, cell: 10);
        trajectory.Add(10, [1]);
        trajectory.Add(11, [2]);
        trajectory.Add(15, [6]);

        Assert.Equal(12, trajectory.LastAge);
        Assert.Equal([3], trajectory.Resample(0, 1));
    }
}
