using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Methods;

namespace Fleet.Prognostics.Models;

/// <summary>What a life's standstills and services mean for its prognosis: a remark in the reason, and wider bounds.</summary>
internal static class AgeDoubt
{
    /// <summary>An asset is taken to have run for at least this share of its age.</summary>
    private const double LeastShare = 0.3;

    /// <summary>Usually empty.</summary>
    /// <param name="state">The life's.</param>
    /// <param name="signals">The definition's.</param>
    /// <param name="timeAt">Words an age as the user knows that time.</param>
    public static string Describe(LifeState state, IReadOnlyList<string> signals, Func<double, string> timeAt)
    {
        var screen = state.Screen;
        string?[] remarks =
        [
            screen.StandsSince is { } since ? $"It has stood still since {timeAt(since)}, and its remaining life is running time." : null,
            screen.LastGap is var (from, to)
                ? $"It wore so little from {timeAt(from)} to {timeAt(to)} that it is taken to have stood still. That is not counted as age."
                : null,
            screen.DoubtfulGap is var (start, end)
                ? $"The signals do not show whether it ran from {timeAt(start)} to {timeAt(end)}, and the bounds allow for both."
                : null,
            state.Repairs?.RepairedAt is { } repaired
                ? $"Its repair at {timeAt(repaired)} took back wear, so it counts as younger by {Digits.Few(state.Repairs.TakenBack)}."
                : null,
            screen.Signals?.Recalibrated is var (signal, age, offset)
                ? $"The signal {signals[signal]} reads {Digits.Few(Math.Abs(offset))} {(offset > 0 ? "higher" : "lower")} since its recalibration, from "
                    + $"{timeAt(age)} on. That is taken out."
                : null,
            screen.Services is [.., { IsRepair: true } last] && last.Age > state.Age
                ? $"It has not been read since its repair at {timeAt(last.Age)}, so this is as it was before."
                : null,
        ];
        return string.Join(' ', remarks.OfType<string>());
    }

    /// <summary>
    /// What a service did is known only from a few noisy readings. And if the asset stood still in a gap that counts as running time, it has reached
    /// its wear that much faster.
    /// </summary>
    public static Forecast AllowedFor(Forecast forecast, LifeState state)
    {
        var (distribution, gap) = (forecast.Distribution, state.Screen.DoubtfulGap is var (from, to) ? to - from : 0);
        if (gap > 0)
        {
            var faster = new Adjustment(Math.Clamp(1 - (gap / state.EffectiveAge), LeastShare, 1), 1);
            distribution = RulDistribution.Mix([(distribution, 0.5), (faster.Apply(distribution), 0.5)]);
        }

        var isDoubted = forecast.Doubt is null && (gap > 0 || state.Repairs?.RepairedAt is not null || state.Screen.Signals?.Recalibrated is not null);
        return forecast with { Distribution = isDoubted ? Adjustment.Doubted(distribution) : distribution, Estimate = gap > 0 ? null : forecast.Estimate };
    }
}
