using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Preparation;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Methods.Wiener;

/// <summary>
/// Finds the <see cref="Variances"/> under which the filter best foresees where each life ended up, from several points of it.
/// The likelihood of the next reading would attend to the wiggles, which say little about a remaining life.
/// </summary>
internal sealed class VarianceFit
{
    private const int MostLives = 80;
    private const int MostReadings = 120;
    private const int Checks = 8;
    private const int NoiseBins = 8;

    /// <summary>The prior standard deviation of the log of each variance.</summary>
    private const double PriorSpread = 1.5;

    /// <summary>The prior medians of the start, pace, diffusion and wander, and of a factor on the noise.</summary>
    private static readonly double[] Prior = [0.03 * 0.03, 0.07 * 0.07, 0.07 * 0.07, 0.05 * 0.05, 1.5];

    private readonly ProgressPath[] paths;
    private readonly double[] noise;

    public VarianceFit(IReadOnlyList<(PreparedLife Life, RisingPath Path)> lives, WearClock clock, int sign)
    {
        paths = Array.ConvertAll(Thinning.Evenly(lives, MostLives), one =>
        {
            var readings = Thinning.Evenly(
                [.. Enumerable.Range(0, one.Life.Count).Where(row => double.IsFinite(one.Life.Indicator[row]))], MostReadings);
            return new ProgressPath(
                Array.ConvertAll(readings, row => one.Life.Ages[row] / clock.TypicalLife),
                Array.ConvertAll(readings, row => clock.ProgressAt(sign * one.Life.Indicator[row])),
                one.Path.Ages[^1] / clock.TypicalLife,
                clock.ProgressAt(one.Path.Wear[^1]));
        });
        noise = Noise(paths);
    }

    /// <summary>A search along one log variance at a time, in ever smaller steps.</summary>
    public Variances Fit()
    {
        var offsets = new double[Prior.Length];
        var best = Loss(offsets);
        foreach (var step in (double[])[2, 1, 1, 0.5])
        {
            for (var axis = 0; axis < offsets.Length; axis++)
            {
                foreach (var move in (double[])[step, -step])
                {
                    offsets[axis] += move;
                    for (var loss = Loss(offsets); loss < best - 1e-6; loss = Loss(offsets))
                    {
                        best = loss;
                        offsets[axis] += move;
                    }

                    offsets[axis] -= move;
                }
            }
        }

        return At(offsets);
    }

    /// <summary>
    /// From how far each reading lies off the line between its neighbours. A stage with too few takes the whole library's.
    /// </summary>
    private static double[] Noise(ProgressPath[] paths)
    {
        var squares = new List<(int Bin, double Square)>();
        foreach (var (ages, progress, _, _) in paths)
        {
            for (var middle = 1; middle < ages.Length - 1; middle++)
            {
                var share = (ages[middle] - ages[middle - 1]) / (ages[middle + 1] - ages[middle - 1]);
                var expected = double.Lerp(progress[middle - 1], progress[middle + 1], share);
                var square = Math.Pow(progress[middle] - expected, 2) / (1 + (share * share) + ((1 - share) * (1 - share)));
                squares.Add(((int)Math.Clamp(expected * NoiseBins, 0, NoiseBins - 1), square));
            }
        }

        // The median of a squared standard normal is 0.455.
        static double Variance(IEnumerable<(int Bin, double Square)> some) =>
            1e-6 + (some.Select(one => one.Square).Median() / 0.455);
        var overall = squares.Count > 0 ? Variance(squares) : 1e-3;
        var byBin = squares.ToLookup(one => one.Bin);
        return [.. Enumerable.Range(0, NoiseBins).Select(bin => byBin[bin].Count() >= 10 ? Variance(byBin[bin]) : overall)];
    }

    private Variances At(double[] offsets)
    {
        double Value(int axis) => Prior[axis] * Math.Exp(offsets[axis]);
        return new(Value(0), Value(1), Value(2), Value(3), Array.ConvertAll(noise, variance => variance * Value(4)));
    }

    /// <summary>Minus the log of the posterior. The checks of one life overlap, so together they count as two.</summary>
    private double Loss(double[] offsets)
    {
        var variances = At(offsets);
        var loss = offsets.Sum(offset => offset * offset) / (2 * PriorSpread * PriorSpread);
        foreach (var path in paths)
        {
            var filter = PaceFilter.New(variances);
            var reading = 0;
            for (var check = 0; check < Checks; check++)
            {
                for (; reading < path.Ages.Length && path.Ages[reading] < path.End * (check + 0.0123) / Checks; reading++)
                {
                    filter = filter.At(path.Ages[reading], variances).Given(path.Progress[reading], variances);
                }

                var foreseen = filter.At(path.End, variances);
                var variance = foreseen.ProgressVariance + (path.Reached < 1 ? variances.NoiseAt(path.Reached) / 2 : 0);
                loss += (Math.Log(variance) + (Math.Pow(path.Reached - foreseen.Progress, 2) / variance)) / Checks;
            }
        }

        return loss;
    }

    private sealed record ProgressPath(double[] Ages, double[] Progress, double End, double Reached);
}
