using System.Text;
using static System.FormattableString;

namespace Fleet.Tests;

/// <summary>A part with a Weibull life in running hours. Several with one name are the competing causes of one component.</summary>
internal sealed record SimulatedPart(string Component, double Shape, double Scale, string Cause = "");

/// <summary>Machines with a known truth, as a maintenance system exports them: a register, dated work orders, and meters that are read each month.</summary>
internal sealed class SimulatedSite
{
    public static readonly DateOnly Today = new(2024, 3, 10);

    private readonly List<(DateOnly Day, string Row)> orders = [];
    private readonly List<(DateOnly Day, string Row)> meters = [];
    private readonly StringBuilder register = new("asset,installed\n");
    private readonly Dictionary<(string Asset, string Component), Func<double, double>> truth = [];
    private readonly Random random;

    /// <param name="machines">How many.</param>
    /// <param name="parts">Of each machine.</param>
    /// <param name="hasMeters">Otherwise each machine runs all day, and the files have only dates.</param>
    /// <param name="isRepaired">Whether a part goes on at its age after a failure.</param>
    /// <param name="recordDays">For how long orders have been kept.</param>
    /// <param name="hasSensor">Whether the rows of the meters also have a signal, which is only noise.</param>
    public SimulatedSite(int machines, SimulatedPart[] parts, bool hasMeters, bool isRepaired = false, int recordDays = 9999, bool hasSensor = false)
    {
        (random, HasMeters, HasSensor) = (new(machines), hasMeters, hasSensor);
        for (var machine = 0; machine < machines; machine++)
        {
            Run($"M{machine:000}", parts, isRepaired, Today.AddDays(-recordDays));
        }
    }

    public bool HasMeters { get; }

    public bool HasSensor { get; }

    public string Register => register.ToString();

    public IEnumerable<(string Asset, string Component)> InService => truth.Keys;

    /// <summary>The true chance of a failure within so many days from today.</summary>
    public double Chance(string asset, string component, double days) => truth[(asset, component)](days);

    public string Orders(DateOnly? from = null, DateOnly? until = null) => Table("order,asset,date,work type,component,cause", orders, from, until);

    public string Meters(DateOnly? from = null, DateOnly? until = null) => Table($"asset,date,run hours{(HasSensor ? ",noise" : "")}", meters, from, until);

    private static string Table(string header, List<(DateOnly Day, string Row)> rows, DateOnly? from, DateOnly? until) =>
        string.Join('\n', rows.Where(row => !(row.Day < from) && !(row.Day >= until)).OrderBy(row => row.Day).Select(row => row.Row).Prepend(header));

    private void Run(string name, SimulatedPart[] parts, bool isRepaired, DateOnly recordsBegin)
    {
        var (installed, pace) = (Today.AddDays(-random.Next(400, 3000)), HasMeters ? 6 + (16 * random.NextDouble()) : 24);
        var (ages, meter) = (parts.Select(part => part.Component).Distinct().ToDictionary(component => component, _ => 0.0), 0.0);
        register.Append(Invariant($"{name},{installed:O}\n"));
        void Order(DateOnly day, string rest) =>
            orders.AddRange(day < recordsBegin || day > Today ? [] : [(day, Invariant($"W{orders.Count},{name},{day:O},{rest}"))]);
        for (var day = installed.AddDays(1); day <= Today; day = day.AddDays(1))
        {
            meter += pace;
            foreach (var (component, age) in ages.ToList())
            {
                var failed = parts.FirstOrDefault(part => part.Component == component && random.NextDouble() > Math.Exp(-Hazard(part, age, pace)));
                ages[component] = failed is null || isRepaired ? age + pace : 0;
                for (var trade = 0; failed is not null && trade < (random.NextDouble() < 0.15 ? 2 : 1); trade++)
                {
                    Order(day.AddDays(trade), $"Breakdown,{component},{failed.Cause}");
                }
            }

            if (random.NextDouble() < 0.002)
            {
                Order(day, "Inspection,,");
            }

            if (day.Day == 1 && day >= recordsBegin)
            {
                var shown = Math.Round(meter) * (random.NextDouble() < 0.01 ? 10 : 1);
                meters.Add((day, Invariant($"{name},{day:O},{shown}{(HasSensor ? $",{random.Next(100)}" : "")}")));
                meter = random.NextDouble() < 0.005 ? 0 : meter;
            }
        }

        foreach (var (component, age) in ages)
        {
            truth[(name, component)] = days => 1 - Math.Exp(-parts.Where(part => part.Component == component).Sum(part => Hazard(part, age, days * pace)));
        }
    }

    private static double Hazard(SimulatedPart part, double age, double hours) =>
        Math.Pow((age + hours) / part.Scale, part.Shape) - Math.Pow(age / part.Scale, part.Shape);
}
