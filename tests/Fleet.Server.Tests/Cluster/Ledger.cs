using System.Diagnostics;
using System.Runtime.CompilerServices;
using Fleet.V1;

namespace Fleet.Server.Tests.Cluster;

/// <summary>
/// Streams readings and failures to a fleet, and keeps all that was acknowledged. An acknowledged batch is never sent again, so
/// nothing can mend its loss.
/// </summary>
internal sealed class Ledger : IDisposable
{
    public const int Assets = 16;

    private const int StepsAtFirst = 40;
    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(800);

    private readonly CancellationTokenSource cancellation = CancellationTokenSource.CreateLinkedTokenSource(Token);
    private readonly Task streaming;
    private readonly int seed;
    private volatile bool closing;
    private volatile int sent;
    private volatile int acknowledged;

    public Ledger(FleetClient client, string fleet, int seed)
    {
        this.seed = seed;
        streaming = StreamAsync(client, fleet);
    }

    public static IEnumerable<string> AssetNames => Enumerable.Range(0, Assets).Select(NameOf);

    public List<Reading> Readings { get; } = [];

    public List<Event> Events { get; } = [];

    /// <summary>The longest time between two acknowledgements.</summary>
    public TimeSpan LongestStall { get; set; }

    /// <summary>Returns once a batch that is not yet made has been acknowledged.</summary>
    public async Task FlowsAsync()
    {
        var before = sent;
        await UntilAsync(() => Task.FromResult(acknowledged), count => count > before || streaming.IsCompleted);
        await (streaming.IsCompleted ? streaming : Task.CompletedTask);
    }

    public Task CloseAsync()
    {
        closing = true;
        return streaming.WaitAsync(Patience, Token);
    }

    public void Dispose()
    {
        cancellation.Cancel();
        cancellation.Dispose();
    }

    private static string NameOf(int asset) => $"{(asset % 2 == 0 ? "Pump" : "pump")}/#{asset / 2}";

    private IngestRequest Batch(string fleet, int number)
    {
        var batch = new IngestRequest { Parent = ResourceNames.Fleet(fleet) };
        var last = StepsAtFirst + (2 * number);
        for (var time = number == 0 ? 1 : last - 1; time <= last; time++)
        {
            for (var asset = 0; asset < Assets; asset++)
            {
                var length = 30 + (((asset * 7) + seed) % 17);
                batch.Readings.Add(Wear.Reading(NameOf(asset), time, Wear.At(((time - 1) % length) + 1, length)));
                batch.Events.AddRange(time % length == 0 ? [Wear.Failed(NameOf(asset), time)] : []);
            }
        }

        return batch;
    }

    private async IAsyncEnumerable<IngestRequest> BatchesAsync(
        string fleet, [EnumeratorCancellation] CancellationToken ended = default)
    {
        while (!closing)
        {
            yield return Batch(fleet, sent++);
            await Task.Delay(Pace, ended);
        }
    }

    private async Task StreamAsync(FleetClient client, string fleet)
    {
        var clock = Stopwatch.StartNew();
        await foreach (var answer in client.IngestAsync(BatchesAsync(fleet), cancellation.Token))
        {
            var batch = Batch(fleet, acknowledged);
            Assert.Equal(batch.Readings.Count + batch.Events.Count, answer.StoredCount + answer.RepeatedCount);
            Readings.AddRange(batch.Readings);
            Events.AddRange(batch.Events);
            LongestStall = clock.Elapsed > LongestStall ? clock.Elapsed : LongestStall;
            clock.Restart();
            acknowledged++;
        }

        Assert.Equal(sent, acknowledged);
    }
}
