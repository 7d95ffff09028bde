using System.Globalization;
using Fleet.Cli.Remote;
using Fleet.Translation;
using Fleet.V1;
using MathNet.Numerics.Distributions;

namespace Fleet.Cli.Serving;

/// <summary>
/// A made-up fleet in service, with a register and a short log of failures, and no sensors. Most of it was installed long before
/// the records began, and what failed before then is in neither. One maker's transformers fail sooner, and the paint does not matter.
/// </summary>
internal static class DemoTransformers
{
    public const string Name = "transformers";

    private const int Seed = 1;
    private const int Installed = 1500;
    private const int YearsInstalled = 45;
    private const int YearsOnRecord = 6;
    private const double Shape = 3;

    /// <summary>The scale of each one's Weibull law, in years. At any age, the last has about four times the risk of the others.</summary>
    private static readonly (string Name, double Scale)[] Makers = [("A", 80), ("B", 80), ("C", 50)];
    private static readonly string[] Paints = ["grey", "green", "brown"];

    public static async Task CreateAsync(Server server, DateTimeOffset now, CancellationToken cancellation)
    {
        var today = new DateTimeOffset(now.UtcDateTime.Date, TimeSpan.Zero);
        var definition = new Prognostics.FleetDefinition
        {
            TimeAxis = Prognostics.TimeAxis.Timestamp,
            TimeUnit = "years",
            ObservedFrom = today.AddYears(-YearsOnRecord).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            PlannedCost = 40_000,
            FailureCost = 400_000,
        };
        await server.Fleets.CreateFleetAsync(
            new() { FleetId = Name, Fleet = new() { Definition = definition.ToMessage() } }, cancellationToken: cancellation);
        await server.Readings.IngestAsync(Simulate(definition, today.ToUnixTimeSeconds()), cancellationToken: cancellation);
    }

    private static IngestRequest Simulate(Prognostics.FleetDefinition definition, double today)
    {
        var random = new Random(Seed);
        var request = new IngestRequest { Parent = ResourceNames.Fleet(Name) };
        for (var number = 1; number <= Installed; number++)
        {
            var (maker, paint) = (Makers[random.Next(Makers.Length)], Paints[random.Next(Paints.Length)]);
            var start = Math.Floor(today - (YearsInstalled * random.NextDouble() * definition.TimePerUnit));
            var end = Math.Ceiling(start + (Weibull.Sample(random, Shape, maker.Scale) * definition.TimePerUnit));
            if (end < definition.ObservedFromTime)
            {
                continue;
            }

            var asset = string.Create(CultureInfo.InvariantCulture, $"T-{number:D4}");
            request.Registrations.Add(new Registration { Asset = asset, Attributes = { ["maker"] = maker.Name, ["paint"] = paint } });
            request.Events.Add(new Event { Asset = asset, Time = start, Kind = EventKind.Installed });
            if (end <= today)
            {
                request.Events.Add(new Event { Asset = asset, Time = end, Kind = EventKind.Failed });
            }
        }

        return request;
    }
}
