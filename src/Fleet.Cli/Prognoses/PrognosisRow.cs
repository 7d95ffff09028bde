using Fleet.Cli.Output;
using Fleet.Contracts;
using Fleet.Prognostics;

namespace Fleet.Cli.Prognoses;

/// <summary>An asset's prognosis as a row of results.</summary>
/// <param name="Asset">The asset's name.</param>
/// <param name="Time">Of the last reading: usage, or seconds since 1970 UTC.</param>
/// <param name="Numbers">Counted from that time. Null where the status is unknown.</param>
/// <param name="Status">How far to trust them.</param>
internal sealed record PrognosisRow(
    string Asset, double Time, (double Rul, double Lower, double Upper, double Safe)? Numbers, PrognosisStatus Status)
{
    /// <summary>When the mean and the safe life run out, in seconds since 1970 UTC.</summary>
    public (double? Failure, double? Safe) Dates { get; init; }

    /// <summary>The chance of failure within the time that was asked about, if it is known.</summary>
    public double? Probability { get; init; }

    public static string[] Columns(FleetDefinition definition) =>
    [
        "asset", "time", "rul", "lower", "upper", "safe", "status",
        .. HasDates(definition) ? ["failure_date", "safe_date"] : Array.Empty<string>(),
    ];

    public static PrognosisRow Of(string asset, Outlook outlook, Viewpoint viewpoint) => new(
        asset, outlook.Time, outlook.Remaining is { } left ? (left.Rul, left.Lower, left.Upper, left.Safe) : null, viewpoint.Status(outlook))
    {
        Dates = viewpoint.Dates(outlook),
    };

    /// <summary>The probability is the last column, or where it leads, the one after the name.</summary>
    public static void Write(TextWriter output, OutputFormat format, FleetDefinition definition, IEnumerable<PrognosisRow> rows, bool withChance, bool leads)
    {
        var columns = Columns(definition);
        var place = leads ? 1 : columns.Length;
        ResultTable.Write(output, format, With(columns, "probability"), rows.Select(row => With(row.Cells(definition), row.Probability)));

        T[] With<T>(T[] cells, T chance) => withChance ? [.. cells[..place], chance, .. cells[place..]] : cells;
    }

    public object?[] Cells(FleetDefinition definition)
    {
        var time = Cell.Time(Time, definition.TimeAxis);
        object?[] cells = [Asset, time, Numbers?.Rul, Numbers?.Lower, Numbers?.Upper, Numbers?.Safe, Cell.Word(Status)];
        return HasDates(definition) ? [.. cells, Date(Dates.Failure), Date(Dates.Safe)] : cells;

        static object? Date(double? instant) => instant is { } seconds ? Cell.Time(Math.Floor(seconds), TimeAxis.Timestamp) : null;
    }

    private static bool HasDates(FleetDefinition definition) =>
        definition is { TimeAxis: TimeAxis.Timestamp } or { UsageRate: not null };
}
