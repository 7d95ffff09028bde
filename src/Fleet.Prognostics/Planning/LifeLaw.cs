using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Methods.Survival;

namespace Fleet.Prognostics.Planning;

/// <summary>How long a new part lasts, by the library's failures and survivors.</summary>
/// <param name="Length">Of a whole life.</param>
/// <param name="Failures">How many failures it was learned from.</param>
internal sealed record LifeLaw(RulDistribution Length, int Failures)
{
    private const int MostLives = 10_000;

    private static readonly double[] Levels = [0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 1];

    /// <summary>The posterior behind it, where it was fitted.</summary>
    public CensoredWeibull? Weibull { get; private init; }

    /// <summary>Null where no life has failed.</summary>
    public static LifeLaw? Fit(IReadOnlyList<Life> library)
    {
        var lives = LifeSampler.Sample(library, MostLives);
        return SurvivalModel.CanFit(lives) && SurvivalModel.Fit(lives) is var model
            ? new(model.Predict(0).Distribution, (int)Math.Min(LifeSampler.Total(lives.Where(life => life.Failed)), int.MaxValue)) { Weibull = model.Law }
            : null;
    }

    /// <summary>The distribution of what is left to a life that has reached an age. No points where hardly any does.</summary>
    public IEnumerable<(double Time, double Probability)> After(double age)
    {
        var ended = Length.Cumulative(age);
        return ended > 0.999 ? [] : Levels.Select(level => (Length.Quantile(double.Lerp(ended, 1, level)) - age, level));
    }
}
