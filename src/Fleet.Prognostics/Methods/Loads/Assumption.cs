using System.Globalization;

namespace Fleet.Prognostics.Methods.Loads;

/// <summary>The value that a condition is to have, from so long after an asset's last reading.</summary>
internal sealed record Assumption(string Condition, double Value, double After = 0)
{
    public const int Most = 32;
    private const double Largest = 1e30;

    /// <exception cref="FleetException">One is not of the form NAME=VALUE or NAME=VALUE@T, or they are too many.</exception>
    public static Assumption[] Parse(IReadOnlyCollection<string> texts) => texts.Count <= Most
        ? [.. texts.Select(Parse)]
        : throw new FleetException($"There are {texts.Count} assumptions. Give at most {Most}.");

    private static Assumption Parse(string text) =>
        text.LastIndexOf('=') is > 0 and var sign && text[(sign + 1)..].Split('@').Select(Number).ToArray() is [>= -Largest and <= Largest, ..] numbers
            && numbers is [_] or [_, >= 0 and <= Largest]
            ? new(text[..sign].Trim(), numbers[0], numbers.ElementAtOrDefault(1))
            : throw new FleetException(
                $"The assumption '{text[..Math.Min(text.Length, 80)]}' must be NAME=VALUE, as in speed=1200, or NAME=VALUE@T to start after the time T.");

    private static double Number(string text) => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;
}
