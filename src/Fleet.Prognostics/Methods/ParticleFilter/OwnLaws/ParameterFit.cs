using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Fleet.Prognostics.Methods.ParticleFilter.OwnLaws;

/// <summary>
/// Fits the parameters of the definition's law to the stages of some lives, each of which has a pace of its own. The law is integrated
/// along the wear that was seen (integral matching), so no bad guess can make it run away, and a product of powers is nearly linear.
/// </summary>
/// <param name="law">The law.</param>
/// <param name="lives">Each with at least one stage.</param>
internal sealed class ParameterFit(OwnLaw law, LawStage[][] lives)
{
    private const int LivesToScan = 8;
    private const int LargestPowerOfTen = 12;
    private const int FewestPairs = 20;
    private const double LeastLasting = 0.2;

    /// <summary>Exponents in laws of wear are seldom far from this.</summary>
    private static readonly Prior UsualExponent = new(2, 4);

    private static readonly Prior AnyScale = new(0, 50, IsLogarithmic: true);

    /// <summary>Null where no values make the law lead to the threshold.</summary>
    /// <param name="weight">The share of their weight that the stages get in the spreads.</param>
    public LawBelief? Fit(double weight)
    {
        var priors = Start();
        var free = Enumerable.Range(0, priors.Length).Where(index => priors[index].Spread > 0).ToArray();
        GroupedFit Search(double[] start) =>
            new GroupedLeastSquares(point => Residuals(lives, With(priors, free, point)), [.. free.Select(index => (priors[index].Mean, priors[index].Spread))])
                .Fit(start, weight);

        var fit = Search([.. free.Select(index => priors[index].Mean)]);
        if (free.Any(index => law.Parameters[index] is { Stated: null, IsScale: false, IsExponent: false }))
        {
            // Where the lives cannot tell such a number, it is taken to be of the size that was found.
            priors = [.. With(priors, free, fit.Point).Select((found, index) => law.Parameters[index] is { Stated: null, IsScale: false, IsExponent: false }
                ? found with { Spread = Math.Max(Math.Abs(found.Mean), 1e-4 * found.Spread) }
                : priors[index])];
            fit = Search(fit.Point);
        }

        priors = With(priors, free, fit.Point);
        var residuals = Residuals(lives, priors);
        if (2 * residuals.Sum(life => life.Count(residual => residual == LawStage.Hopeless)) > lives.Sum(life => life.Length))
        {
            return null;
        }

        // As in a Student's t interval, a spread from few lives is itself an estimate.
        var (between, covariance) = (fit.Between * (lives.Length + 1) / Math.Max(lives.Length - 2, 1), fit.Covariance);
        if (law.Pace >= 0)
        {
            covariance[Array.IndexOf(free, law.Pace), Array.IndexOf(free, law.Pace)] += between;
        }

        foreach (var (axis, index) in free.Index())
        {
            priors[index] = priors[index] with { Spread = Math.Sqrt(covariance[axis, axis]) };
        }

        return free.Any(index => priors[index].Spread is not (> 0 and < 1e30)) ? null : new(priors, free.Length > 1 ? FactorOf(covariance) : null)
        {
            PaceSpread = law.Pace >= 0 ? 0 : Math.Min(Math.Sqrt(between), 3),
            Scatter = Math.Min(Math.Sqrt(LastingShare(residuals) * fit.Within / lives.Average(life => life.Length)), 1),
        };
    }

    /// <summary>
    /// The share of the variance within lives that is uneven wear. The rest is the sensor's noise, which lengthens one stage by what it takes
    /// from the next, and so shows as a correlation of up to -1/2 between neighbours.
    /// </summary>
    private static double LastingShare(double[][] residuals)
    {
        var centred = Array.ConvertAll(residuals, life => life.Average() is var mean ? Array.ConvertAll(life, residual => residual - mean) : []);
        var (squares, pairs) = (centred.Sum(life => life.Sum(residual => residual * residual)), centred.Sum(life => life.Length - 1));
        var correlation = centred.Sum(life => life.Zip(life.Skip(1), (one, next) => one * next).Sum()) / squares;

        // Taking out each life's mean gives a correlation of -1/n by itself.
        return pairs >= FewestPairs && squares > 0 ? Math.Clamp(1 + (2 * (correlation + (1 / centred.Average(life => life.Length)))), LeastLasting, 1) : 1;
    }

    private static Prior[] With(Prior[] priors, int[] free, double[] point) =>
        [.. priors.Select((prior, index) => Array.IndexOf(free, index) is >= 0 and var axis ? prior with { Mean = point[axis] } : prior)];

    /// <summary>Through the correlations, which rounding cannot leave with a negative eigenvalue as large as the ridge.</summary>
    private static double[][] FactorOf(Matrix<double> covariance)
    {
        var spreads = covariance.Diagonal().PointwiseSqrt();
        var correlation = covariance.MapIndexed((row, column, _) => (covariance[row, column] + covariance[column, row]) / 2 / spreads[row] / spreads[column]);
        var ridge = Math.Max(-2 * correlation.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real), 0) + 1e-10;
        var factor = (correlation + Matrix<double>.Build.DenseDiagonal(spreads.Count, ridge)).Cholesky().Factor;
        return (Matrix<double>.Build.DenseOfDiagonalVector(spreads) * factor).ToRowArrays();
    }

    private double[][] Residuals(LawStage[][] some, Prior[] priors)
    {
        var inputs = law.Inputs(priors.Select(prior => prior.Natural(prior.Mean)));
        return Array.ConvertAll(some, life => Array.ConvertAll(life, stage => stage.Residual(law, inputs)));
    }

    /// <summary>
    /// Tries each parameter that is not stated at each power of ten and with either sign, and a scale with either sign. The one that sets the
    /// law's speed can make up for any common factor, so only the shape is judged where there is one.
    /// </summary>
    private Prior[] Start()
    {
        var some = Thinning.Evenly(lives, LivesToScan);
        var priors = Array.ConvertAll(law.Parameters, parameter =>
            parameter.Stated ?? (parameter.IsScale ? AnyScale : parameter.IsExponent ? UsualExponent : new(1, 1000)));
        double Loss(Prior[] trial)
        {
            var residuals = Residuals(some, trial).SelectMany(life => life).ToList();
            var hopeful = residuals.FindAll(residual => residual != LawStage.Hopeless);
            var level = law.Pace >= 0 && law.Parameters[law.Pace].Stated is null && hopeful.Count > 0 ? hopeful.Average() : 0;
            return residuals.Average(residual => Math.Pow(residual == LawStage.Hopeless ? residual : residual - level, 2));
        }

        var open = Enumerable.Range(0, priors.Length).Where(index => law.Parameters[index] is { Stated: null, IsExponent: false }).ToList();
        var least = Loss(priors);
        foreach (var index in open.Concat(open.Count > 1 ? open : []))
        {
            var sizes = Enumerable.Range(-LargestPowerOfTen, (2 * LargestPowerOfTen) + 1).OrderBy(Math.Abs).Select(power => Math.Pow(10, power));
            var trials = law.Parameters[index].IsScale
                ? [priors[index] with { IsNegative = !priors[index].IsNegative }]
                : sizes.SelectMany(size => (Prior[])[new(size, 1000 * size), new(-size, 1000 * size)]);
            foreach (var trial in trials)
            {
                Prior[] changed = [.. priors[..index], trial, .. priors[(index + 1)..]];
                (priors, least) = Loss(changed) is var loss && loss < 0.99 * least ? (changed, loss) : (priors, least);
            }
        }

        return priors;
    }
}
