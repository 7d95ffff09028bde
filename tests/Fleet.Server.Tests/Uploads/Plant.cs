using System.Globalization;

namespace Fleet.Server.Tests.Uploads;

/// <summary>One simulated export of twelve pumps, as an English and as a German system write it.</summary>
/// <param name="Delimiter">Between cells.</param>
/// <param name="DateFormat">Of all dates.</param>
/// <param name="OrderHeader">The order, the asset, the kind of work, the status and the date.</param>
/// <param name="RegisterHeader">The asset and its installation.</param>
/// <param name="Words">For a failure, a renewal, an inspection, a closed order and a cancelled one.</param>
internal sealed record Plant(char Delimiter, string DateFormat, string OrderHeader, string RegisterHeader, string[] Words)
{
    /// <summary>Each pump has three failures, an overhaul, an inspection and a cancelled order.</summary>
    public const int Pumps = 12;

    public static Plant English { get; } =
        new(',', "yyyy-MM-dd", "Work Order,Asset,Work Type,Status,Actual Finish", "Asset,Install Date",
            ["Breakdown", "Overhaul", "Inspection", "CLOSED", "CANCELLED"]);

    public static Plant German { get; } =
        new(';', "dd.MM.yyyy", "Auftrag;Anlage;Auftragsart;Status;Erledigt am", "Anlage;Inbetriebnahme",
            ["Störung", "Überholung", "Inspektion", "erledigt", "storniert"]);

    public string Register => Table(RegisterHeader, Enumerable.Range(1, Pumps).Select(pump => new[] { $"P-{pump}", Date(pump) }));

    public string Orders
    {
        get
        {
            var random = new Random(3);
            (int Kind, int Status)[] turns = [(0, 3), (2, 3), (1, 3), (0, 4), (0, 3), (0, 3)];
            return Table(OrderHeader, Enumerable.Range(1, Pumps).SelectMany(pump => turns.Select((turn, number) => new[]
            {
                $"W{pump}-{number}", $"P-{pump}", Words[turn.Kind], Words[turn.Status], Date(100 + (200 * number) + random.Next(150)),
            })));
        }
    }

    private string Date(int day) => new DateOnly(2020, 1, 1).AddDays(day).ToString(DateFormat, CultureInfo.InvariantCulture);

    private string Table(string header, IEnumerable<string[]> rows) =>
        string.Concat(rows.Select(row => string.Join(Delimiter, row)).Prepend(header).Select(line => $"{line}\n"));
}
