using Fleet.Prognostics.Histories;

namespace Fleet.Prognostics.Evaluation;

/// <summary>The time ahead for which chances of failure are given and scored, where the user names none.</summary>
internal static class Window
{
    /// <summary>Of the mean time for which a life was at risk.</summary>
    private const double Share = 0.25;

    private static readonly double[] CalendarDays = [1, 2, 7, 14, 30, 90, 180, 365, 730, 1825];

    /// <summary>The mean time for which a life was at risk, or 0 where none was.</summary>
    public static double MeanExposure(IEnumerable<Life> library) => library.Where(life => life.End > life.Entry).ToList() is { Count: > 0 } lives
        ? lives.Sum(life => life.Weight * (life.End - life.Entry)) / LifeSampler.Total(lives)
        : 0;

    /// <summary>Not rounded, so that it changes in step with the unit of time. 0 where no life was at risk.</summary>
    public static double Exact(FleetDefinition definition, IEnumerable<Life> library) =>
        Math.Min(Share * MeanExposure(library), definition.Horizon / 2 ?? double.PositiveInfinity);

    /// <summary>A round number near <see cref="Exact"/>. Null where no life was at risk.</summary>
    public static double? Usual(FleetDefinition definition, IEnumerable<Life> library)
    {
        var exact = Exact(definition, library);
        var decade = Math.Pow(10, Math.Floor(Math.Log10(exact)));
        var round = definition is { TimeAxis: TimeAxis.Timestamp, TimeUnit: null or "days" } && exact is >= 1 and < 3000
            ? CalendarDays
            : [decade, 2 * decade, 5 * decade, 10 * decade];
        return exact > 0 ? round.MinBy(time => Math.Abs(Math.Log(time / exact))) : null;
    }
}
