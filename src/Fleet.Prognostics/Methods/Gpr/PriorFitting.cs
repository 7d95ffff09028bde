using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Fleet.Prognostics.Methods.Gpr;

/// <summary>The degree of a prior's mean and the kinds of its kernels.</summary>
internal sealed record Structure(int Degree, KernelKind[] Shared, KernelKind[] Own)
{
    /// <summary>For each form: one for wear that builds up by chance, then those of Paper V's tables 2A and 3A.</summary>
    public static Structure[] Choices(Form form) => form switch
    {
        Form.StateOverTime =>
        [
            new(1, [KernelKind.Matern], [KernelKind.Poly1, KernelKind.Wiener, KernelKind.Spline]),
            new(3, [KernelKind.Matern], [KernelKind.RationalQuadratic, KernelKind.Poly3]),
            new(2, [KernelKind.SquaredExponential], [KernelKind.NeuralNetwork, KernelKind.Poly1]),
        ],
        Form.RateOverTime =>
        [
            new(1, [KernelKind.Matern], [KernelKind.Poly1, KernelKind.Wiener]),
            new(2, [KernelKind.Matern], [KernelKind.RationalQuadratic, KernelKind.Poly2]),
            new(1, [KernelKind.SquaredExponential], [KernelKind.Linear]),
        ],
        _ =>
        [
            new(1, [KernelKind.Matern], [KernelKind.Poly1, KernelKind.Matern]),
            new(1, [KernelKind.NeuralNetwork], [KernelKind.Poly1]),
            new(1, [KernelKind.Poly1], [KernelKind.Poly1]),
        ],
    };

    public override string ToString() =>
        $"a mean of degree {Degree}, the shared kernel {Name(Shared)} and the own kernel {Name(Own)}";

    private static string Name(KernelKind[] kinds) =>
        kinds.Length > 0 ? string.Join(" + ", kinds.Select(kind => Kernel.Names[(int)kind])) : "none";
}

/// <summary>
/// Finds the hyperparameters of greatest marginal likelihood, by a quasi-Newton search (BFGS) on their logarithms. A weak penalty
/// holds those that few lives cannot tell near their starting values.
/// </summary>
internal static class PriorFitting
{
    /// <summary>The nodes of the shared term. Hyperparameters hold only for the count that they were fitted on.</summary>
    public const int Nodes = 16;

    private const int MostGradients = 25;
    private const double LeastNoise = 1e-9;

    /// <summary>The step of the forward differences that give the gradient.</summary>
    private const double Difference = 1e-4;

    /// <summary>The standard deviations of the penalty, on the logarithm of a variance and of a length or shape.</summary>
    private const double VarianceFreedom = 3;
    private const double LengthFreedom = 1;

    /// <summary>The prior, and its penalised log likelihood.</summary>
    public static (ProcessPrior Prior, double Score) Fit(
        Form form, Structure structure, IReadOnlyList<Samples> lives, double readingNoise, CancellationToken cancellation)
    {
        Kernel[] kernels = [.. structure.Shared.Concat(structure.Own).Select(kind => new Kernel(kind, 0.03))];
        var count = kernels.Sum(kernel => kernel.ParameterCount) + (form == Form.StateOverTime ? 2 : 3);
        (ProcessPrior Prior, double Score)? best = null;

        // A point counts in the penalty's standard deviations.
        double Cost(Vector<double> point)
        {
            cancellation.ThrowIfCancellationRequested();
            var next = 0;
            double Factor(double freedom) => Math.Exp(freedom * Math.Clamp(point[next++], -6, 4));
            var moved = Array.ConvertAll(kernels, kernel => new Kernel(
                kernel.Kind,
                kernel.Variance * Factor(VarianceFreedom),
                kernel.Length * (kernel.ParameterCount > 1 ? Factor(LengthFreedom) : 1),
                kernel.Shape * (kernel.ParameterCount > 2 ? Factor(LengthFreedom) : 1)));
            var noise = new Noise(
                LeastNoise + (readingNoise * Factor(VarianceFreedom)),
                readingNoise * Factor(VarianceFreedom),
                form == Form.StateOverTime ? 0 : 1e-3 * Factor(VarianceFreedom));
            var prior = new ProcessPrior(structure.Degree, moved[..structure.Shared.Length], moved[structure.Shared.Length..], noise, Nodes);
            var score = new GaussianProcess(prior, lives.Select(prior.Summarise)).LogLikelihood - (point.DotProduct(point) / 2);
            score = double.IsFinite(score) ? score : -1e100;
            best = best is null || score > best.Value.Score ? (prior, score) : best;
            return -score;
        }

        // The cost for one sample keeps the first step, which is the gradient itself, of a sensible length.
        var samples = Math.Max(lives.Sum(life => life.Count), 1);
        var gradients = 0;
        (double, Vector<double>) WithGradient(Vector<double> point)
        {
            if (++gradients > MostGradients)
            {
                throw new MaximumIterationsException("The search has had its share of time.");
            }

            var cost = Cost(point);
            double Slope(int axis) => (Cost(point.MapIndexed((index, value) => index == axis ? value + Difference : value)) - cost) / Difference;
            return (cost / samples, Vector<double>.Build.Dense(count, Slope) / samples);
        }

        try
        {
            new BfgsMinimizer(1e-3, 1e-4, 1e-4, MostGradients).FindMinimum(ObjectiveFunction.Gradient(WithGradient), CoarseStart(Cost, count));
        }
        catch (OptimizationException)
        {
            // The best so far is near enough, as the likelihood is flat about its peak. The minimizer wraps a cancellation too.
            cancellation.ThrowIfCancellationRequested();
        }

        return best!.Value;
    }

    /// <summary>Whole steps along each axis in turn, for as long as they help. Far from the peak, gradients are too steep to go by.</summary>
    private static Vector<double> CoarseStart(Func<Vector<double>, double> cost, int count)
    {
        var point = Vector<double>.Build.Dense(count);
        var least = cost(point);
        for (var axis = 0; axis < count; axis++)
        {
            foreach (var step in (ReadOnlySpan<double>)[1, -1])
            {
                point[axis] += step;
                while (cost(point) is var next && next < least)
                {
                    least = next;
                    point[axis] += step;
                }

                point[axis] -= step;
            }
        }

        return point;
    }
}
