using System.Globalization;
using Fleet.Prognostics;

namespace Fleet.Files.Formats;

/// <summary>A length of time as a flag gives it, such as <c>10min</c>, or a plain number in the fleet's unit.</summary>
/// <param name="Flag">The flag, for an error.</param>
/// <param name="Size">The number.</param>
/// <param name="Seconds">Of the unit that it names. Null where it is in the fleet's.</param>
internal sealed record TimeStep(string Flag, double Size, double? Seconds)
{
    private static readonly (string Name, double Seconds)[] Units = [("d", 86_400), ("h", 3600), ("min", 60), ("s", 1)];

    /// <summary>Null where the text is no length above 0.</summary>
    public static TimeStep? Parse(string flag, string text)
    {
        var (name, seconds) = Array.Find(Units, unit => text.EndsWith(unit.Name, StringComparison.Ordinal));
        return double.TryParse(text[..^(name?.Length ?? 0)], NumberStyles.Float, CultureInfo.InvariantCulture, out var size)
            && size * Math.Max(seconds, 1) is >= 1e-9 and <= 1e15
                ? new(flag, size, name is null ? null : seconds)
                : null;
    }

    /// <summary>A length on a fleet's clock, as <see cref="Parse"/> reads it.</summary>
    public static string Spell(double length, TimeAxis axis)
    {
        var (name, seconds) = axis == TimeAxis.Usage ? ("", 1) : Units.FirstOrDefault(unit => length % unit.Seconds == 0, Units[^1]);
        return (length / seconds).ToString("0.#########", CultureInfo.InvariantCulture) + name;
    }

    /// <summary>The length on the fleet's clock.</summary>
    /// <exception cref="FleetException">It names a unit of time, and the fleet's time is usage.</exception>
    public double On(FleetDefinition definition) => Seconds is not null && definition.TimeAxis == TimeAxis.Usage
        ? throw new FleetException($"{Flag} names a unit, but the times are usage. Give the step as a plain number, in their unit.")
        : Size * (Seconds ?? definition.TimePerUnit);
}
