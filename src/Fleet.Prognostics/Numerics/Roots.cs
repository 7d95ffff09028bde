using MathNet.Numerics.RootFinding;

namespace Fleet.Prognostics.Numerics;

internal static class Roots
{
    /// <summary>
    /// Where a falling function crosses 0 between two points. Brent's method also wants the function itself near 0, which rounding in a
    /// large sum can deny it, so its last point stands either way.
    /// </summary>
    public static double Between(Func<double, double> function, double least, double most)
    {
        var last = (least + most) / 2;
        return Brent.TryFindRoot(point => function(last = point), least, most, 1e-6, 40, out var root) ? root : last;
    }
}
