using System.Globalization;
using Fleet.Cli.Remote;
using Fleet.Gateway.Api;
using Fleet.Studies.Simulation;
using Fleet.Translation;
using Fleet.V1;

namespace Fleet.Cli.Serving;

/// <summary>
/// A simulated fleet whose assets age, fail and are replaced. It reaches its server as any client would. Usage runs fast, and
/// the calendar at its own pace, since no reading may lie in the future.
/// </summary>
internal sealed class DemoFleet(Server server, DemoScript script, TimeProvider clock)
{
    private const int Seed = 1;

    /// <summary>So many steps go by between two readings of one asset, where time is usage.</summary>
    private const int StepsPerReading = 30;

    /// <summary>How long ago the silent asset was last heard from, in the fleet's unit.</summary>
    private const double Silence = 6;

    private readonly List<Machine> machines = [];
    private readonly double timePerUnit = script.Definition.TimePerUnit;
    private int livesDrawn;
    private int steps;

    private string Parent => ResourceNames.Fleet(script.Name);

    private bool IsOnCalendar => script.Definition.TimeAxis == Prognostics.TimeAxis.Timestamp;

    private double Now => clock.GetUtcNow().ToUnixTimeSeconds();

    /// <summary>Makes the fleet with its history, and with each asset at a random point of its life.</summary>
    public async Task CreateAsync(CancellationToken cancellation)
    {
        await server.Fleets.CreateFleetAsync(
            new() { FleetId = script.Name, Fleet = new() { Definition = script.Definition.ToMessage() } },
            cancellationToken: cancellation);
        await server.Readings.ImportHistoryAsync(History(), cancellationToken: cancellation);
        var random = new Random(Seed);
        foreach (var numbers in Enumerable.Range(1, script.Assets).Chunk(200))
        {
            var request = new IngestRequest { Parent = Parent };
            Array.ForEach(numbers, number => Install(number, random, request));
            await server.Readings.IngestAsync(request, cancellationToken: cancellation);
        }
    }

    public async Task SetRulesAsync(CancellationToken cancellation)
    {
        foreach (var rule in script.Rules.Select(rule => rule.Clone()))
        {
            rule.Name = ResourceNames.AlertRule(script.Name, rule.Name);
            await server.Alerts.SetAlertRuleAsync(new() { Rule = rule }, cancellationToken: cancellation);
        }
    }

    public async Task StepAsync(CancellationToken cancellation)
    {
        var (turn, now) = (steps++ % StepsPerReading, Now);
        var request = new IngestRequest { Parent = Parent };
        foreach (var machine in machines.Where(machine => machine.Number != script.SilentAsset))
        {
            if (IsOnCalendar ? machine.Start + (machine.NextAge * timePerUnit) <= now : machine.Number % StepsPerReading == turn)
            {
                Age(machine, request);
            }
        }

        if (request.Readings.Count + request.Events.Count > 0)
        {
            await server.Readings.IngestAsync(request, cancellationToken: cancellation);
        }
    }

    private ImportHistoryRequest History()
    {
        var history = new ImportHistoryRequest { Parent = Parent };
        for (var number = 1; number <= script.PastLives; number++)
        {
            var life = NextLife();
            var start = IsOnCalendar ? Now - ((life.End + (10 * number)) * timePerUnit) : 0;
            var past = new Machine(0, life.Id.Asset, life, start);
            history.Readings.AddRange(life.Readings.Select(reading => ToMessage(past, reading)));
            history.Events.Add(
                new Event { Asset = past.Name, Time = start + (life.End * timePerUnit), Kind = EventKind.Failed });
        }

        return history;
    }

    private void Install(int number, Random random, IngestRequest request)
    {
        var life = NextLife();
        var isShownOff = number == script.SilentAsset || number == script.OddAsset?.Number;
        var sent = isShownOff ? life.Readings.Count / 2 : random.Next(1, life.Readings.Count);
        var silence = number == script.SilentAsset ? Silence : random.NextDouble();
        var start = IsOnCalendar ? Math.Floor(Now - ((life.Readings[sent - 1].Time + silence) * timePerUnit)) : 0;
        var digits = $"D{script.Assets.ToString(CultureInfo.InvariantCulture).Length}";
        var machine = new Machine(
            number, $"{script.AssetPrefix}-{number.ToString(digits, CultureInfo.InvariantCulture)}", life, start);
        machines.Add(machine);
        request.Events.Add(new Event { Asset = machine.Name, Time = start, Kind = EventKind.Installed });
        while (machine.Sent < sent)
        {
            Age(machine, request);
        }
    }

    /// <summary>The machine sends its next reading, or fails and is replaced where it has none left.</summary>
    private void Age(Machine machine, IngestRequest request)
    {
        if (machine.Sent < machine.Life.Readings.Count)
        {
            request.Readings.Add(ToMessage(machine, machine.Life.Readings[machine.Sent++]));
            return;
        }

        // A reading at the time of an end would belong to the life that ends, so a new part goes in a moment later.
        var end = machine.Start + (machine.Life.End * timePerUnit);
        (machine.Start, machine.Life, machine.Sent) = (end + 1, NextLife(), 0);
        request.Events.Add(new Event { Asset = machine.Name, Time = end, Kind = EventKind.Failed });
        request.Events.Add(new Event { Asset = machine.Name, Time = machine.Start, Kind = EventKind.Installed });
    }

    private Prognostics.Life NextLife() => script.Study.Life(Seed, ++livesDrawn);

    private Reading ToMessage(Machine machine, Prognostics.Reading reading)
    {
        var values = reading.Values.ToArray();
        if (script.OddAsset is var (number, signal, offset) && number == machine.Number)
        {
            values[signal] += offset;
        }

        return new()
        {
            Asset = machine.Name,
            Time = machine.Start + (reading.Time * timePerUnit),
            Values = { script.Definition.Columns.Zip(values).ToDictionary() },
        };
    }

    private sealed class Machine(int number, string name, Prognostics.Life first, double start)
    {
        public int Number => number;

        public string Name => name;

        public Prognostics.Life Life { get; set; } = first;

        public double Start { get; set; } = start;

        public int Sent { get; set; }

        /// <summary>The age of its next reading, or else of its failure.</summary>
        public double NextAge => Sent < Life.Readings.Count ? Life.Readings[Sent].Time : Life.End;
    }
}
