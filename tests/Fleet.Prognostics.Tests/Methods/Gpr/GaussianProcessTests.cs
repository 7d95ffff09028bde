using Fleet.Prognostics.Methods.Gpr;
using MathNet.Numerics.LinearAlgebra;

namespace Fleet.Prognostics.Tests.Methods.Gpr;

public sealed class GaussianProcessTests
{
    [Fact]
    public void It_agrees_with_scikit_learn()
    {
        // GaussianProcessRegressor(0.5 * RBF([0.4, 1e9]) + 0.02 * Matern([0.6, 1e-4], nu=1.5), alpha=1e-3, optimizer=None) on the
        // inputs (time, life): its log likelihood for three lives, and its prediction for a fourth given five points of that.
        static Samples Life(int life, int count) => new(
            Form.StateOverTime,
            [.. Enumerable.Range(0, count).Select(step => new WearPoint(step / 9.0, Wear(life, step)))]);
        static double Wear(int life, int step) =>
            (Math.Pow(step / 9.0, 2) * (1 + (0.1 * life))) + (0.02 * Math.Sin((7 * step) + life));
        var prior = new ProcessPrior(
            -1, [new(KernelKind.SquaredExponential, 0.5, 0.4)], [new(KernelKind.Matern, 0.02, 0.6)], new(1e-3, 0, 0), 24);
        var process = new GaussianProcess(prior, Enumerable.Range(0, 3).Select(life => prior.Summarise(Life(life, 10))));

        var posterior = process.Predict(Life(3, 5), [0.5, 0.9, 1.4]);

        Assert.Equal(42.147522, process.LogLikelihood, 1e-5);
        Assert.All(
            new[] { 0.30031963, 0.93869810, 1.24753901 }.Index(),
            mean => Assert.Equal(mean.Item, posterior.Means[mean.Index], 1e-5));
        Assert.All(new[] { 0.03820720, 0.12673345, 0.38515396 }.Index(), spread =>
            Assert.Equal(spread.Item, Math.Sqrt(posterior.Covariance(spread.Index, spread.Index)), 1e-5));
    }

    // Four from scikit-learn: RBF, Matern(nu=1.5), RationalQuadratic(alpha=2) and DotProduct ** 3. The fifth is the paper's
    // formula in NumPy, with b2 = 6.25. The last is SciPy's quad of (0.3 - u)(0.8 - u) from 0 to 0.3.
    [Theory]
    [InlineData("SquaredExponential", 0.45783336)]
    [InlineData("Matern", 0.36316777)]
    [InlineData("RationalQuadratic", 0.51710643)]
    [InlineData("Poly3", 0.064)]
    [InlineData("NeuralNetwork", 0.56646945)]
    [InlineData("Spline", 0.0315)]
    public void A_kernel_has_its_published_formula(string kind, double expected) =>
        Assert.Equal(expected, Kernel.Sum([new(Enum.Parse<KernelKind>(kind), 1, 0.4, 2)], 0.3, 0.8), 1e-8);

    // A rough shared kernel is not wholly carried by its nodes, hence its wider tolerance.
    [Theory]
    [InlineData("StateOverTime", "SquaredExponential", 1e-6)]
    [InlineData("StateOverTime", "Matern", 5e-3)]
    [InlineData("RateOverTime", "RationalQuadratic", 1e-5)]
    [InlineData("RateOverState", "NeuralNetwork", 1e-5)]
    public void It_agrees_with_a_dense_process(string formName, string shared, double tolerance)
    {
        var (form, random) = (Enum.Parse<Form>(formName), new Random(1));
        var lives = Enumerable.Range(0, 7).Select(life => Points(random, life < 6 ? 15 : 6)).ToArray();
        var samples = Array.ConvertAll(lives, life => new Samples(form, life));
        var noises = new Noise(1e-3, 2e-3, 1e-2);
        var prior = new ProcessPrior(
            2, [new(Enum.Parse<KernelKind>(shared), 0.1)], [new(KernelKind.Poly1), new(KernelKind.Wiener)], noises, 24);
        double[] wanted = [0.45, 0.7, 0.99, 1.2];
        var inputs = samples.SelectMany((life, index) => life.Inputs.Select(input => (Input: input, Life: index)))
            .Concat(wanted.Select(input => (Input: input, Life: 6)))
            .ToArray();
        var joint = Matrix<double>.Build.Dense(inputs.Length, inputs.Length, (row, column) =>
        {
            var (first, second) = (inputs[row].Input, inputs[column].Input);
            return Kernel.Sum(prior.Shared, first, second)
                + (ProcessPrior.CoefficientSpread * ProcessPrior.CoefficientSpread * (1 + (first * second) + Math.Pow(first * second, 2)))
                + (inputs[row].Life == inputs[column].Life ? Kernel.Sum(prior.Own, first, second) : 0);
        });
        var known = inputs.Length - wanted.Length;
        var noise = lives.Select(life => NoiseOf(form, life, noises)).Aggregate((all, next) => all.DiagonalStack(next));
        var cross = joint.SubMatrix(0, known, known, wanted.Length);
        var gain = (joint.SubMatrix(0, known, 0, known) + noise).Solve(cross);
        var means =
            gain.TransposeThisAndMultiply(Vector<double>.Build.DenseOfEnumerable(samples.SelectMany(life => life.Outputs)));
        var covariance = joint.SubMatrix(known, wanted.Length, known, wanted.Length) - gain.TransposeThisAndMultiply(cross);

        var posterior = new GaussianProcess(prior, samples[..6].Select(prior.Summarise)).Predict(samples[6], wanted);

        Assert.All(means.EnumerateIndexed(), mean => Assert.Equal(mean.Item2, posterior.Means[mean.Item1], tolerance));
        Assert.All(
            covariance.EnumerateIndexed(),
            cell => Assert.Equal(cell.Item3, posterior.Covariance(cell.Item1, cell.Item2), tolerance));
    }

    [Fact]
    [Trait(NarrowProcessorTests.Kernel, "factor")]
    public void The_factor_is_that_of_a_general_library()
    {
        foreach (var size in Enumerable.Range(1, 20))
        {
            var matrix = Matrix<double>.Build.RandomPositiveDefinite(size, seed: size) + Matrix<double>.Build.DenseIdentity(size);
            var (expected, values) = (matrix.Cholesky(), Vector<double>.Build.Random(size, seed: 1));
            var solved = values.ToArray();

            var factor = new Triangular(matrix.ToRowMajorArray(), size);
            factor.Solve(solved);

            Assert.Equal(expected.DeterminantLn, factor.LogDeterminant, 1e-9);
            Assert.InRange((expected.Factor.Solve(values) - Vector<double>.Build.Dense(solved)).InfinityNorm(), 0, 1e-9);
        }
    }

    private static WearPoint[] Points(Random random, int count) =>
    [
        .. Enumerable.Range(0, count)
            .Select(step => (step + (0.6 * random.NextDouble())) / 15)
            .Select(
                time => new WearPoint(time, (0.9 * time * time) + (0.05 * random.NextDouble()), 0.5 + random.NextDouble(), time)),
    ];

    /// <summary>Rates are a linear map of the readings, which carries the readings' noise along.</summary>
    private static Matrix<double> NoiseOf(Form form, WearPoint[] life, Noise noise)
    {
        var readings = Matrix<double>.Build.DenseOfDiagonalArray(Array.ConvertAll(life, point => point.Variance(noise)));
        double Step(int index) => life[index + 1].Time - life[index].Time;
        var map = Matrix<double>.Build.Dense(life.Length - 1, life.Length, (row, column) =>
            ((column == row + 1 ? 1 : 0) - (column == row ? 1 : 0)) / Step(row));
        return form == Form.StateOverTime
            ? readings
            : (map * readings * map.Transpose()) + Matrix<double>.Build.DenseDiagonal(
                map.RowCount, map.RowCount, row => noise.Process / Step(row));
    }
}
