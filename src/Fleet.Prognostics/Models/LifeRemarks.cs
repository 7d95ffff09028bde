namespace Fleet.Prognostics.Models;

/// <summary>What a user should know of what has been allowed for in a life: its standstill and its services.</summary>
internal static class LifeRemarks
{
    /// <summary>Usually empty.</summary>
    /// <param name="state">The life's.</param>
    /// <param name="signals">The definition's.</param>
    /// <param name="timeAt">Words an age as the user knows that time.</param>
    public static string Of(LifeState state, IReadOnlyList<string> signals, Func<double, string> timeAt)
    {
        var screen = state.Screen;
        string?[] remarks =
        [
            screen.StandsSince is { } since ? $"It has stood still since {timeAt(since)}, and its remaining life is running time." : null,
            screen.LastGap is var (from, to)
                ? $"It wore so little from {timeAt(from)} to {timeAt(to)} that it is taken to have stood still. That is not counted as age."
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
}
