using Fleet.Prognostics.Methods.Rvm;
using Fleet.Prognostics.Tests.Methods.Trends;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static Fleet.Prognostics.Tests.Methods.Trends.TrendTrials;

namespace Fleet.Prognostics.Tests.Methods.Rvm;

public sealed class RvmTests
{
    private static readonly double[] Inputs = Generate.LinearSpaced(100, -10, 10);

    // Least squares on k of 100 targets leaves an error of 0.1 sqrt(k / 100): 0.026 for 7 bases that need no choosing.
    [Fact]
    public void Sinc_is_recovered_from_noise_with_a_few_vectors()
    {
        var machines = Enumerable.Range(1, 20).Select(seed => Fit(NoisySinc(seed))).ToList();

        Assert.InRange(machines.Average(machine => machine.Vectors.Count), 4, 8);
        Assert.InRange(machines.Average(Error), 0.02, 0.04);
        Assert.Equal(0.1, machines.Average(machine => machine.Noise), 0.005);
    }

    [Fact]
    public void Sinc_without_noise_is_followed_closely() => Assert.InRange(Error(Fit(Array.ConvertAll(Inputs, Sinc))), 0, 0.005);

    [Fact]
    public void The_posterior_is_that_of_the_dense_process_and_no_precision_can_do_better()
    {
        var targets = Vector<double>.Build.Dense(NoisySinc(3));
        var design =
            Array.ConvertAll(Inputs, centre => Array.ConvertAll(Inputs, input => Math.Exp(-Math.Pow((input - centre) / 3, 2))));
        var posterior = SparsePosterior.Fit(design, [.. targets]);
        var bases = Matrix<double>.Build.DenseOfColumnArrays(posterior.Active.Select(basis => design[basis]));
        double[] Variances(int changed, double factor) =>
            [.. posterior.Precisions.Select((precision, slot) => (slot == changed ? factor : 1) / precision)];
        Matrix<double> Prior(int changed, double factor) =>
            bases * Matrix<double>.Build.DenseOfDiagonalArray(Variances(changed, factor)) * bases.Transpose();
        var noise = Matrix<double>.Build.DenseDiagonal(Inputs.Length, posterior.NoiseVariance);
        double Evidence(Matrix<double> prior) =>
            -(prior + noise).Cholesky().DeterminantLn - (targets * (prior + noise).Solve(targets));

        var fitted = Prior(0, 1);
        var (mean, variance) = posterior.Predict([.. bases.Row(40)]);

        Assert.Equal(fitted.Row(40) * (fitted + noise).Solve(targets), mean, 8);
        Assert.Equal(
            posterior.NoiseVariance + fitted[40, 40] - (fitted.Row(40) * (fitted + noise).Solve(fitted.Row(40))), variance, 8);
        Assert.All(Enumerable.Range(0, bases.ColumnCount), slot =>
            Assert.True(Math.Max(Evidence(Prior(slot, 0.5)), Evidence(Prior(slot, 2))) < Evidence(fitted) + 0.06));
    }

    // dx/dt = A x^(m/2) from x = 1 gives x = (1 + (1 - m/2) A t)^(1 / (1 - m/2)), and exp(A t) where m = 2.
    [Theory]
    [InlineData(1.4, 0.1)]
    [InlineData(2, 0.04)]
    [InlineData(3, 0.016)]
    public void The_Paris_law_and_its_parameters_are_recovered(double exponent, double coefficient)
    {
        var rest = 1 - (exponent / 2);
        double Depth(double age) => rest == 0 ? Math.Exp(coefficient * age) : Math.Pow(1 + (rest * coefficient * age), 1 / rest);

        var prognosis = Train(Definition("rvm", Depth(100), "law=paris")).After(70, Depth);

        Assert.Equal(30, prognosis.Remaining!.Rul, 1.0);
        Assert.Equal(exponent, prognosis.Figure("law.exponent"), 6);
        Assert.Equal(coefficient, prognosis.Figure("law.coefficient"), 0.03 * coefficient);
        var vectors = prognosis.Curve("relevance_vectors");
        Assert.Equal(prognosis.Figure("relevance_vectors"), vectors.Ages.Count);
        Assert.All(
            vectors.Ages.Zip(vectors.Values), vector => Assert.Equal(Depth(vector.First), vector.Second, 0.02 * Depth(70)));
    }

    // From nothing, dx/dt = A x^(m/2) gives x = threshold (t / T)^(2 / (2 - m)). No exponent here lies on the grid of the other laws.
    [Theory]
    [InlineData(0.9, false)]
    [InlineData(1.3, false)]
    [InlineData(1.3, true)]
    [InlineData(1.7, false)]
    public void A_crack_that_grew_from_nothing_follows_the_law_through_the_origin(double exponent, bool isGiven)
    {
        var setting = isGiven ? FormattableString.Invariant($"exponent={exponent}") : "law=paris";

        var prognosis = Train(Definition("rvm", 100, setting)).After(40, age => 100 * Math.Pow(age / 100, 2 / (2 - exponent)));

        Assert.Equal(60, prognosis.Remaining!.Rul, 0.05 * 60);
        Assert.Equal(exponent, prognosis.Figure("law.exponent"), 0.001);
    }

    [Fact]
    public void A_noisy_crack_that_had_a_depth_when_new_is_not_forced_through_the_origin()
    {
        var model = Train(Definition("rvm", 100, "law=paris"));

        var lives = Enumerable.Range(1, 15).Select(seed => new Random(seed)).Select(random =>
            model.After(40, age => Math.Pow(100, age / 100) * LogNormal.Sample(random, 0, 0.03)).Remaining!.Rul);

        Assert.Equal(60, lives.Median(), 10.0);
    }

    [Fact]
    public void There_is_no_answer_before_the_onset_level()
    {
        var model = Train(Definition("rvm", 100, "onset-level=20.5"));

        Assert.Equal(PrognosisStatus.Unknown, model.After(18, age => age).Status);
        Assert.Equal(21, model.After(28, age => age).Figure("onset_age"));
    }

    private static double Sinc(double input) => Math.Sin(input) / input;

    private static double[] NoisySinc(int seed)
    {
        var random = new Random(seed);
        return Array.ConvertAll(Inputs, input => Normal.Sample(random, Sinc(input), 0.1));
    }

    private static RelevanceVectorMachine Fit(double[] targets) =>
        RelevanceVectorMachine.Fit(Inputs, targets, Generate.Repeat(100, 1.0), 3);

    private static double Error(RelevanceVectorMachine machine) =>
        Generate.LinearSpaced(1000, -10, 10).Select(input => machine.Predict(input).Mean - Sinc(input)).RootMeanSquare();
}
