using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Methods;

namespace Fleet.Prognostics.Models;

/// <summary>What a life's standstills and services mean for its prognosis: a remark in the reason, and wider bounds.</summary>
internal static class AgeDoubt
{
    private const string OnlyIdleValues = "It has run, but all values of its signals were read while it stood still, and are set aside. "
        + "If wear is gauged at a standstill, drop the rule for running.";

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

    /// <summary>What a service did is known only from a few noisy readings. And an asset whose values were all read while it stood has shown no wear.</summary>
    public static Forecast AllowedFor(Forecast forecast, LifeState state, bool followsWear)
    {
        var isServiced = followsWear && (state.Repairs?.RepairedAt is not null || state.Screen.Signals?.Recalibrated is not null);
        var isWidened = forecast.Doubt is null && (isServiced || state.Screen.HasOnlyIdleValues);
        return forecast with
        {
            Distribution = isWidened ? Adjustment.Doubted(forecast.Distribution) : forecast.Distribution,
            Doubt = state.Screen.HasOnlyIdleValues ? OnlyIdleValues : forecast.Doubt,
        };
    }
}
