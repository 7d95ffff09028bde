using System.Globalization;

namespace Fleet.Prognostics;

/// <summary>Numbers as they stand in a model's notes.</summary>
internal static class Digits
{
    /// <summary>Three significant digits, or all of the whole ones, so that a time has no exponent.</summary>
    public static string Few(double number) =>
        number.ToString(Math.Abs(number) is >= 100 and < 1e15 ? "F0" : "G3", CultureInfo.InvariantCulture);

    /// <summary>Two significant digits, or all of the whole ones.</summary>
    public static string Ratio(double number) => number.ToString(number is >= 10 and < 1e15 ? "F0" : "G2", CultureInfo.InvariantCulture);
}
