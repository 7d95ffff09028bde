using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Prognostics;

namespace Fleet.Files.Guessing;

/// <summary>Finds a meter of usage, and the date that stands beside it.</summary>
internal static class MeterGuess
{
    private const double MostlyFilled = 0.95;

    private static readonly string[] MeterWords =
    [
        "meter", "hourmeter", "odometer", "odo", "mileage", "smr", "smu", "runtime", "hours", "hrs", "cycles", "km", "miles", "counter",
        "betriebsstunden", "laufstunden", "stunden", "laufzeit", "zähler", "zählerstand", "zaehlerstand", "kilometerstand",
        "compteur", "heures", "kilométrage", "horómetro", "horometro", "contador", "horas", "kilometraje",
    ];

    public static bool IsNamed(string name) => ColumnNames.Words(name).Intersect(MeterWords).Any();

    /// <summary>The one column of numbers in a table of dated rows, where its header or a column beside it names a meter. Null where there is none.</summary>
    public static List<Column>? Find(TableView view, IReadOnlyList<Column> asset, bool hasTags) =>
        view.Columns.Any(column => column.Kind == CellKind.Date)
        && view.Columns.Except(asset).Where(column => column.Kind == CellKind.Number && !ColumnNames.IsIdentifier(column.Name)).ToList() is [var only]
        && (IsNamed(only.Name) || (!hasTags && Label(view.Columns.Except(asset), only) is not null))
            ? [only]
            : null;

    /// <summary>The column whose one value so far, such as RUNHOURS, names the meter of a column that is only called "reading".</summary>
    public static Column? Label(IEnumerable<Column> columns, Column reading) =>
        ColumnNames.IsOneOf(reading.Name, "reading", "newreading", "value", "messwert", "wert", "valeur", "lectura", "valor")
            ? columns.FirstOrDefault(column => column is { Kind: CellKind.Text, Varies: false } && ColumnNames.Words(column.Example.Text).Any(MeasuresUsage))
            : null;

    /// <summary>Whether a log's events go by their dates: the readings have a meter, which the log lacks or leaves empty in many rows.</summary>
    public static bool DatesEvents(TableView view, Roles? readings, ReadOptions options) =>
        (readings is null ? IsNamed(options.Time ?? "") : readings.Date is not null)
        && view.Columns.Any(column => column.Kind == CellKind.Date)
        && !((readings is null ? view.Mentioned(options.Time) : view.Inherited(readings.Time))?[0].Seen >= MostlyFilled * view.Sample.Rows.Count);

    /// <summary>The one column of dates beside a time that is a number, unless it describes the asset, as the date of its installation does.</summary>
    /// <exception cref="FleetException">The column that is named cannot be used.</exception>
    public static Column? Date(TableView view, Roles roles, string? option)
    {
        var isUsage = roles is { Time: [{ Kind: CellKind.Number or CellKind.Clock }], Life: null, Layout: not Layout.Columns };
        if (view.Given(option, "--date") is { } given)
        {
            return given is [] ? null : isUsage ? given[0] : throw new FleetException(
                $"--date is for readings whose time is a meter, with no --life, and those of {view.File} are not. "
                + "Name the meter with --time, or leave --date out.");
        }

        var dates = view.Free(roles).Where(column => column.Kind == CellKind.Date && !LifeColumnNames.IsInstallation(column.Name)).ToList();
        var assets = view.Sample.CountDistinct(roles.Asset);
        return isUsage && dates is [var only] && (view.Sample.CountDistinct([.. roles.Asset, only]) > assets || assets == view.Sample.Rows.Count) ? only : null;
    }

    /// <summary>A maintenance system calls any gauge a meter, so that word alone says nothing.</summary>
    private static bool MeasuresUsage(string word) => word != "meter"
        && (word == "hour" || MeterWords.Contains(word) || word.EndsWith("hours", StringComparison.Ordinal) || word.EndsWith("hrs", StringComparison.Ordinal));
}
