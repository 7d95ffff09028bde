using Fleet.Contracts;
using Fleet.Grains.Records;
using Fleet.Prognostics.Records;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Fleet.Grains.Fleets;

/// <summary>Each silo wakes it at start, and its reminder does after a silo dies. It wakes the fleets, and they their shards.</summary>
[GrainType("catalog")]
internal sealed class CatalogGrain(RecordStore store, TimingOptions timing, IHostApplicationLifetime lifetime, ILogger<CatalogGrain> logger)
    : Grain, ICatalogGrain, IRemindable
{
    private readonly MirroredRecord<string[]> record = new(store.Catalog(), Read, Write, logger);

    private string[]? names;
    private bool reminded;

    public static string[] Read(RecordReader reader) => reader.ReadList(reader.ReadString);

    public static void Write(RecordWriter writer, string[] fleets) => writer.WriteList(fleets, writer.WriteString);

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        this.RegisterGrainTimer(WakeFleetsAsync, new() { DueTime = TimeSpan.Zero, Period = timing.WakeInterval, Interleave = true, KeepAlive = true });
        return Task.CompletedTask;
    }

    public async Task<string[]> ListAsync() => names ??= await ReadAsync();

    public async Task AddAsync(string fleet) => await StoreAsync((await ListAsync()).Union([fleet]));

    public async Task RemoveAsync(string fleet) => await StoreAsync((await ListAsync()).Except([fleet]));

    public Task ReceiveReminder(string reminderName, TickStatus status) => Task.CompletedTask;

    /// <summary>Without a sound copy it starts empty. A fleet lists itself again when it is next called by its name.</summary>
    private async Task<string[]> ReadAsync()
    {
        try
        {
            return await record.ReadAsync() ?? [];
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            logger.RecordDamaged("Both copies of the list of fleets are damaged. Call each fleet by its name to list it again.");
            return [];
        }
    }

    private async Task StoreAsync(IEnumerable<string> fleets)
    {
        string[] next = [.. fleets.Order(StringComparer.Ordinal)];
        if (!next.SequenceEqual(names!))
        {
            names = null;
            await record.WriteAsync(next);
            names = next;
        }
    }

    /// <summary>It interleaves with the calls, since a fleet that it waits for may be calling it. So it leaves their state alone.</summary>
    private async Task WakeFleetsAsync()
    {
        foreach (var fleet in names ?? await this.AsReference<ICatalogGrain>().ListAsync())
        {
            try
            {
                await GrainFactory.GetGrain<IFleetGrain>(fleet).FindAsync().WaitAsync(lifetime.ApplicationStopping);
            }
            catch (OperationCanceledException) when (lifetime.ApplicationStopping.IsCancellationRequested)
            {
                // Orleans holds the fleet's own call to this grain back until this turn has ended.
                return;
            }
            catch (Exception error)
            {
                logger.WillRetry("The start", fleet, error);
            }
        }

        if (!reminded)
        {
            await this.RegisterOrUpdateReminder("wake", timing.ReminderInterval, timing.ReminderInterval);
            reminded = true;
        }
    }
}
