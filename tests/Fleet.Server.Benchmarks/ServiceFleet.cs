using Fleet.V1;

namespace Fleet.Server.Benchmarks;

/// <summary>
/// A simulated fleet in service, in which one asset in a hundred and one has failed. Each has three attributes, and 20 readings of three
/// signals. Failures are likelier with one maker, and some are preceded by a rising count of errors.
/// </summary>
internal static class ServiceFleet
{
    private const int Readings = 20;
    private const int AssetsInBatch = 505;

    public static string[] Signals { get; } = ["temperature", "vibration", "errors"];

    public static IEnumerable<IngestRequest> Batches(string parent, int running)
    {
        var random = new Random(1);
        foreach (var assets in Enumerable.Range(0, running + (running / 100)).Chunk(AssetsInBatch))
        {
            var batch = new IngestRequest { Parent = parent, Columns = { Signals } };
            Array.ForEach(assets, asset => Add(batch, FormattableString.Invariant($"asset-{asset}"), failed: asset % 101 == 0, random));
            yield return batch;
        }
    }

    private static void Add(IngestRequest batch, string asset, bool failed, Random random)
    {
        var age = 200 + (1800 * (failed ? Math.Sqrt(random.NextDouble()) : random.NextDouble()));
        var warns = failed && random.NextDouble() < 0.6;
        var series = new Series { Asset = asset };
        for (var reading = 1; reading <= Readings; reading++)
        {
            series.Times.Add(age * reading / Readings);
            series.Values.AddRange([35 + (5 * random.NextDouble()), random.NextDouble(), warns ? Math.Max(0, reading + 3 - Readings) : 0]);
        }

        batch.Series.Add(series);
        batch.Events.AddRange(failed ? [new Event { Asset = asset, Time = series.Times[^1], Kind = EventKind.Failed }] : []);
        batch.Registrations.Add(new Registration
        {
            Asset = asset,
            Attributes =
            {
                ["maker"] = random.NextDouble() < (failed ? 0.5 : 0.25) ? "A" : "B",
                ["site"] = FormattableString.Invariant($"site-{random.Next(12)}"),
                ["rating"] = FormattableString.Invariant($"{random.Next(50, 400)}"),
            },
        });
    }
}
