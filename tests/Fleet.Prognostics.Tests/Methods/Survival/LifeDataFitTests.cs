using Fleet.Prognostics.Methods.Survival;
using MathNet.Numerics.LinearAlgebra;

namespace Fleet.Prognostics.Tests.Methods.Survival;

/// <summary>One table of 60 lives of three makers, with weights, against R's survival 3.5 and statsmodels.</summary>
public sealed class LifeDataFitTests
{
    private static readonly Life[] Late = Table((life, row) => new(life, []) { Entry = Math.Min(row * 7 % 10 * 3, life.End - 1) });
    private static readonly Life[] Inspected = Table((life, row) => new(life, []) { LastSound = life.Failed && row % 2 == 1 ? life.End - 8 : null });

    // summary(survfit(Surv(entry, end, failed) ~ 1, weights = w), times = c(20, 45, 80))
    [Theory]
    [InlineData(20, 0.9332920601)]
    [InlineData(45, 0.7406622955)]
    [InlineData(80, 0.2130378641)]
    public void Kaplan_Meier_with_late_entry_and_weights_agrees_with_R(double age, double expected) =>
        Assert.Equal(expected, KaplanMeier.Fit(Late.Select(life => (life.Entry, life.End, life.Failed, life.Weight))).Survival(age), 9);

    // survreg(Surv(sound, end, type = "interval2") ~ 1, weights = w), and the same ~ factor(maker), as hazard ratios.
    [Fact]
    public void Failures_found_at_an_inspection_agree_with_R() =>
        AssertFits(Inspected, (2.811325095, 68.532266599), [3.4186038961, -0.8666166162, -1.6306863880]);

    // A Poisson GLM of the failures with freq_weights and the offset log(end^k - entry^k), at the k of greatest likelihood.
    [Fact]
    public void Late_entry_agrees_with_statsmodels() => AssertFits(Late, (2.829619925, 69.808337951), [3.565081712, -0.89731175, -1.68799539]);

    [Fact]
    public void A_weight_is_the_same_as_so_many_lives()
    {
        var copies = Late.SelectMany(life => Enumerable.Repeat(life.WithWeight(1), (int)life.Weight));
        var (weighted, repeated) = (Law(Late).Predictive(30, RiskMixture.Average), Law(copies).Predictive(30, RiskMixture.Average));

        Assert.Equal(repeated(25), weighted(25), 1e-5);
    }

    private static void AssertFits(Life[] lives, (double Shape, double Scale) alone, double[] shapeAndEffects)
    {
        var regression = new WeibullRegression(lives);
        var firstIsFixed = Matrix<double>.Build.DenseOfDiagonalArray([0, 0, 1e12, 0, 0]);
        var fit = regression.Fit([new(3, [.. lives.Select((_, row) => (row % 3, 0.0))])], firstIsFixed, regression.Start);

        Assert.Equal(alone.Shape, Law(lives).Shape, 1e-3);
        Assert.Equal(alone.Scale, Law(lives).Scale, 1e-2);
        Assert.All(shapeAndEffects.Zip([fit[1], fit[3], fit[4]]), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
    }

    private static CensoredWeibull Law(IEnumerable<Life> lives) => CensoredWeibull.Fit([.. lives.Select(life => (life, 1.0))]);

    private static Life[] Table(Func<Life, int, Life> change) =>
    [
        .. from row in Enumerable.Range(0, 60)
           select change(new(new($"{row}"), [], 10 + (row * 37 % 61) + (15 * (row % 3)), row % 4 != 0) { Weight = 1 + (row % 5) }, row),
    ];
}
