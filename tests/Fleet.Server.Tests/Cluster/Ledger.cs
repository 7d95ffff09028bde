using System.Diagnostics;
using Fleet.V1;

namespace Fleet.Server.Tests.Cluster;

/// <summary>
/// Streams readings, failures and attributes to a fleet, and keeps all that was acknowledged. An acknowledged batch is never sent again, so
/// nothing can mend its loss.
/// </summary>
internal sealed class Ledger(FleetClient client, string fleet, int seed, bool withComponents) : PacedLoad(TimeSpan.FromSeconds(1))
{
    public const int Assets = 16;

    private const int StepsAtFirst = 40;
    private const int Sites = 12;

    public static IEnumerable<string> AttributeNames => Enumerable.Range(0, Sites).Select(number => $"site{number}");

    public static IEnumerable<string> AssetNames => Enumerable.Range(0, Assets).Select(NameOf);

    public List<Reading> Readings { get; } = [];

    public List<Event> Events { get; } = [];

    public Dictionary<(string Asset, string Name), string> Attributes { get; } = [];

    /// <summary>The longest time between two acknowledgements.</summary>
    public TimeSpan LongestStall { get; set; }

    protected override async Task SendAsync(IAsyncEnumerable<int> numbers, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        await foreach (var answer in client.IngestAsync(numbers.Select(Batch), cancellation))
        {
            var batch = Batch(Acknowledged);
            Assert.Equal(batch.Readings.Count + batch.Events.Count + batch.Registrations.Count, answer.StoredCount + answer.RepeatedCount);
            Readings.AddRange(batch.Readings);
            Events.AddRange(batch.Events);
            foreach (var (asset, pair) in batch.Registrations.SelectMany(row => row.Attributes, (row, pair) => (row.Asset, pair)))
            {
                Attributes[(asset, pair.Key)] = pair.Value;
            }

            LongestStall = clock.Elapsed > LongestStall ? clock.Elapsed : LongestStall;
            clock.Restart();
            Acknowledge();
        }
    }

    private static string NameOf(int asset) => $"{(asset % 2 == 0 ? "Pump" : "pump")}/#{asset / 2}";

    /// <summary>Each attribute changes only once, since a try that was given up may still arrive, and would undo a second change.</summary>
    private static IEnumerable<Registration> Registrations(int number) =>
        number == 0 ? AssetNames.Select(asset => new Registration { Asset = asset, Attributes = { AttributeNames.ToDictionary(name => name, _ => "north") } })
        : number % 3 == 1 ? [new() { Asset = NameOf(number / 3 % Assets), Attributes = { [$"site{number / 3 / Assets % Sites}"] = "south" } }]
        : [];

    private IngestRequest Batch(int number)
    {
        var batch = new IngestRequest { Parent = ResourceNames.Fleet(fleet), Registrations = { Registrations(number) } };
        var last = StepsAtFirst + (2 * number);
        for (var time = number == 0 ? 1 : last - 1; time <= last; time++)
        {
            for (var asset = 0; asset < Assets; asset++)
            {
                var length = 30 + (((asset * 7) + seed) % 17);
                batch.Readings.Add(Wear.Reading(NameOf(asset), time, Wear.At(((time - 1) % length) + 1, length)));
                (string Name, int Length)[] parts = withComponents ? [("seal", length), ("bearing", 28 + (asset * 5 % 19))] : [("", length)];
                batch.Events.AddRange(parts.Where(part => time % part.Length == 0).Select(part => Orders.Failed(NameOf(asset), time, "", part.Name)));
            }
        }

        return batch;
    }
}
