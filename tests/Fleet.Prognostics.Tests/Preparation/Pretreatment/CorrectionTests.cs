using Fleet.Prognostics.Preparation.Pretreatment;
using MathNet.Numerics.LinearAlgebra;

namespace Fleet.Prognostics.Tests.Preparation.Pretreatment;

public sealed class CorrectionTests
{
    private static readonly PretreatmentSettings Settings = new([0], [1], [2]);

    // statsmodels.nonparametric.kernel_regression.KernelReg(z, X, "cc", reg_type="lc", bw=[0.3 * 4, 0.3 * 20]).fit([[1.5, 8]])
    [Fact]
    public void Kernel_regression_agrees_with_an_independent_one()
    {
        var regression = new KernelRegression([1 / 4.0, 1 / 20.0, 1], 0.3);

        Assert.Equal(
            4.402285639239524, regression.Estimate([[0, 0, 3], [1, 10, 5], [2, 5, 4], [4, 20, 9]], [1.5, 8, 0], [0, 1])[2], 12);
    }

    [Fact]
    public void Far_from_every_row_the_nearest_one_answers() =>
        Assert.Equal(7, new KernelRegression([1, 1], 0.001).Estimate([[0, 3], [1, 7]], [50, 0], [0])[1]);

    [Fact]
    public void Priorities_by_agreement_are_the_principal_eigenvector_of_the_comparisons()
    {
        double[] estimates = [1, 1.3, 2.1, 5];
        double Distance(int first, int second) => Math.Abs(estimates[first] - estimates[second]);
        var comparisons = Matrix<double>.Build.Dense(4, 4, (row, column) => Enumerable.Range(0, 4)
            .Except([row, column])
            .Aggregate(1.0, (product, other) => product * Distance(column, other) / Distance(row, other)));
        var eigenvector = comparisons.Power(20).Column(0).Normalize(1);

        Assert.All(HierarchyWeights.Agreement(4, Distance).Zip(eigenvector), pair => Assert.Equal(pair.Second, pair.First, 12));
    }

    // Two members always agree equally. Errors of 1 and 3 give priorities of 3/4 and 1/4.
    [Fact]
    public void The_two_criteria_weigh_the_same() =>
        Assert.Equal([0.625, 0.375], HierarchyWeights.Priorities((_, _) => 2, [1, 3]));

    // The regression says 10 and has erred by 1. The reading says 20 and has erred by 2. So they weigh 1 and 1/4.
    [Theory]
    [InlineData(true, 12)]
    [InlineData(false, 10)]
    public void Members_weigh_the_inverse_of_their_local_squared_error(bool hybrid, double expected)
    {
        var memory = new PatternMemory();
        memory.AddTest([5, 10, 0], [1, -2]);

        var ensemble = new CorrectionEnsemble(Settings, hybrid ? Aggregation.Hybrid : Aggregation.Local, 0.2);

        Assert.Equal(expected, ensemble.Estimate(memory, [5, 20, 1])[1], 9);
    }

    [Theory]
    [InlineData(0, 50)]
    [InlineData(20, 70)]
    public void The_hybrid_keeps_true_readings_and_mends_biased_ones(double bias, double lastRead)
    {
        var corrector = new SignalCorrector(new(Settings, Aggregation.Hybrid, 0.2), new());
        for (var day = 0; day < 40; day++)
        {
            var truth = 50 + Math.Sin(day);
            corrector.Correct(new(day, new[] { 1, truth + bias, day % 5 == 0 ? truth : double.NaN }));
        }

        var corrected = corrector.Correct(new(40, new[] { 1, lastRead, double.NaN })).Values.Span[1];

        Assert.Equal(50, corrected, bias == 0 ? 1e-6 : 1.1);
    }

    [Fact]
    public void A_new_way_of_running_a_missing_value_and_a_measurement_are_not_estimated()
    {
        var corrector = new SignalCorrector(new(Settings, Aggregation.Ahp, 0.2), new());
        for (var day = 0; day < 20; day++)
        {
            corrector.Correct(new(day, new[] { 1 + (0.01 * day), 50, double.NaN }));
        }

        Assert.Equal(50, corrector.Correct(new(20, new[] { 1.1, 58, double.NaN })).Values.Span[1], 0.5);
        Assert.Equal(400, corrector.Correct(new(21, new[] { 9, 400, double.NaN })).Values.Span[1]);
        Assert.Equal(61, corrector.Correct(new(22, new[] { double.NaN, 61, double.NaN })).Values.Span[1]);
        Assert.Equal(double.NaN, corrector.Correct(new(23, new[] { 1.1, double.NaN, double.NaN })).Values.Span[1]);
        Assert.Equal(47, corrector.Correct(new(24, new[] { 1.1, 55, 47 })).Values.Span[1]);
    }
}
