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

    /// <summary>Where a failure is only repaired, the law whose hazard goes on from it: a power-law process. Null where it brings a new part.</summary>
    private CensoredWeibull? Process { get; init; }

    public bool IsRepaired => Process is not null;

    /// <summary>Null where no life has failed.</summary>
    public static LifeLaw? Fit(IReadOnlyList<Life> library, AfterFailure afterFailure = AfterFailure.Renewed)
    {
        var lives = LifeSampler.Sample(library, MostLives);
        return SurvivalModel.CanFit(lives) && SurvivalModel.Fit(lives) is var model
            ? new(model.Predict(0).Distribution, (int)Math.Min(LifeSampler.Total(lives.Where(life => life.Failed)), int.MaxValue))
            {
                Weibull = model.Law,
                Process = afterFailure == AfterFailure.Repaired ? model.Law : null,
            }
            : null;
    }

    /// <summary>The distribution of what is left to a life that has reached an age. No points where hardly any does.</summary>
    public IEnumerable<(double Time, double Probability)> After(double age)
    {
        var ended = Length.Cumulative(age);
        return IsRepaired ? Levels.Select(level => (NextSpell(age, Math.Min(level, 0.999)), level))
            : ended > 0.999 ? []
            : Levels.Select(level => (Length.Quantile(double.Lerp(ended, 1, level)) - age, level));
    }

    /// <summary>A quantile of the time from a failure at an age to the next. After a repair, the cumulative hazard grows by -ln(1 - p) in it.</summary>
    public double NextSpell(double age, double probability) =>
        Process is { } process ? Math.Max(process.AgeAt(process.CumulativeHazard(age) - Math.Log(1 - probability)) - age, 0) : Length.Quantile(probability);

    /// <summary>About how many failures a time from this age brings.</summary>
    public double FailuresIn(double age, double time) =>
        Process is { } process ? process.CumulativeHazard(age + time) - process.CumulativeHazard(age) : time / Length.Mean;
}
