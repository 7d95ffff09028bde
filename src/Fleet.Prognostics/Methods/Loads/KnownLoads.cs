using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;
using static System.FormattableString;

namespace Fleet.Prognostics.Methods.Loads;

/// <summary>The conditions by which a model's rate of wear goes, and what the library shows of them.</summary>
/// <param name="Columns">Their places among the definition's conditions.</param>
/// <param name="Names">Their names.</param>
/// <param name="Ranges">The least and the greatest value of each. Infinite where nothing bounds them.</param>
/// <param name="Changes">Null where the library does not show how loads change.</param>
internal sealed record KnownLoads(int[] Columns, string[] Names, (double Least, double Most)[] Ranges, LoadChanges? Changes)
{
    /// <summary>How the reason ends where a load lies outside the ranges.</summary>
    public const string Extrapolated = "so its effect is extrapolated.";

    private const int MostLives = 100;

    /// <summary>The share of its range by which a measured load may pass it unremarked. An assumed one may not.</summary>
    private const double Margin = 0.1;

    /// <param name="definition">Names the conditions.</param>
    /// <param name="columns">Those that count.</param>
    /// <param name="lives">The library.</param>
    /// <param name="rateAt">The rate of wear under a setting of them. Null where it is not known.</param>
    public static KnownLoads Fit(FleetDefinition definition, int[] columns, IReadOnlyList<PreparedLife> lives, Func<double[], double>? rateAt)
    {
        var ranges = Array.ConvertAll(columns, column =>
        {
            var values = lives.SelectMany(life => Enumerable.Range(0, life.Count).Select(row => life[row].Conditions[column])).Where(double.IsFinite);
            return (values.DefaultIfEmpty(double.NegativeInfinity).Min(), values.DefaultIfEmpty(double.PositiveInfinity).Max());
        });
        var changes = rateAt is null || columns.Length == 0 ? null : LoadChanges.Fit(Thinning.Evenly(lives, MostLives), columns, rateAt);
        return new(columns, NamesOf(definition, columns), ranges, changes);
    }

    public static KnownLoads Read(RecordReader reader, FleetDefinition definition)
    {
        var known = reader.ReadList(() => (Column: reader.ReadInt(0, definition.Conditions.Count - 1), Range: (reader.ReadDouble(), reader.ReadDouble())));
        var columns = Array.ConvertAll(known, one => one.Column);
        return new(columns, NamesOf(definition, columns), Array.ConvertAll(known, one => one.Range), reader.ReadOptional(() => LoadChanges.Read(reader)));
    }

    /// <exception cref="FleetException">An assumption names no condition of the definition.</exception>
    public static void DemandConditions(FleetDefinition definition, IEnumerable<Assumption> assumed)
    {
        if (assumed.FirstOrDefault(one => Find([.. definition.Conditions], one.Condition) < 0)?.Condition is { } name)
        {
            throw new FleetException($"'{name[..Math.Min(name.Length, 80)]}' is no condition of the fleet, so nothing can be assumed of it. "
                + (definition.Conditions.Count > 0
                    ? $"Use one of: {string.Join(", ", definition.Conditions.Take(30))}."
                    : "Name the columns that say how assets are run with --conditions."));
        }
    }

    /// <summary>Why a model with these loads, or with none, cannot answer under some assumptions. Null where it can.</summary>
    public static string? Objection(KnownLoads? loads, FleetDefinition definition, IEnumerable<Assumption> assumed) =>
        assumed.FirstOrDefault(one => Find(loads?.Names ?? [], one.Condition) < 0)?.Condition is not { } name ? null
        : $"The model cannot say what another {name} would do, as "
            + (definition.Law is null ? "the library shows no clear effect of it on the rate of wear. " : "it follows no law that names it. ")
            + (loads is { Names: [_, ..] names }
                ? $"It can answer for: {string.Join(", ", names)}."
                : "Add lives that were run otherwise, or state its effect with --law under the method auto.");

    /// <summary>Call it only where there is no <see cref="Objection"/>.</summary>
    public FutureLoad Future(LoadHistory history, Func<double[], double> rateAt, IEnumerable<Assumption> assumed) => FutureLoad.Of(
        PresentDuty.Of(history, rateAt, Changes is { IsCyclic: true }), assumed.Select(one => (Find(Names, one.Condition), one.Value, one.After)));

    /// <summary>Doubts a load outside the ranges. With no assumption, it widens the bounds for a change of load.</summary>
    /// <param name="forecast">If that load holds.</param>
    /// <param name="future">The load.</param>
    /// <param name="assumed">What was assumed of it.</param>
    /// <param name="rateAt">As in the fit.</param>
    /// <param name="horizon">The definition's.</param>
    /// <param name="source">What the ranges are of.</param>
    public LoadAnswer Answer(
        Forecast forecast, FutureLoad future, IReadOnlyList<Assumption> assumed, Func<double[], double> rateAt, double? horizon, string source = "the library")
    {
        var caution = (
            from condition in Enumerable.Range(0, Names.Length)
            let range = Ranges[condition]
            from value in future.Phases.Select(phase => phase.Duty.Means[condition])
            let margin = assumed.Any(one => one.Value == value) ? 0 : (Margin * (range.Most - range.Least)) + (1e-9 * Math.Abs(value))
            where value < range.Least - margin || value > range.Most + margin
            select Invariant($"The {Names[condition]} of {value:G6} lies outside the range of {source}, {range.Least:G6} to {range.Most:G6}, ")
                + Extrapolated).FirstOrDefault();
        if (assumed.Count == 0 && Changes?.Widened(forecast.Distribution, future.Phases[0].Duty.Mean(rateAt)) is { } widened)
        {
            forecast = forecast with { Distribution = widened, Estimate = forecast.Estimate ?? forecast.Distribution.Capped(horizon).Mean };
        }

        return new(forecast with { Suspicion = caution ?? forecast.Suspicion }, future.Describe(Names))
        {
            Caution = caution,
            Rests = ExposureClock.OfRests(future, rateAt),
        };
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteList([.. Columns.Zip(Ranges)], ((int Column, (double Least, double Most) Range) one) =>
        {
            writer.WriteInt(one.Column);
            writer.WriteDouble(one.Range.Least);
            writer.WriteDouble(one.Range.Most);
        });
        writer.WriteOptional(Changes, changes => changes.Write(writer));
    }

    private static string[] NamesOf(FleetDefinition definition, int[] columns) => Array.ConvertAll(columns, column => definition.Conditions[column]);

    /// <summary>By its very name, or else in any letter case, or else without the unit that follows it.</summary>
    private static int Find(string[] names, string name) =>
        Array.IndexOf(names, name) is >= 0 and var exact ? exact
        : Array.FindIndex(names, known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var folded ? folded
        : Array.FindIndex(names, known => known.Split('(', '[')[0].Trim().Equals(name, StringComparison.OrdinalIgnoreCase));
}
