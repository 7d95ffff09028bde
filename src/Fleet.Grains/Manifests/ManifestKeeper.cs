using Fleet.Contracts;
using Fleet.Grains.Records;

namespace Fleet.Grains.Manifests;

/// <summary>
/// Holds a fleet's record for a grain whose calls interleave. Changes are made one at a time, and seen once durable.
/// </summary>
internal sealed class ManifestKeeper(MirroredRecord<FleetRecord> record, ICatalogGrain catalog, string name, TimeProvider time) : IDisposable
{
    private readonly SemaphoreSlim changing = new(1);
    private bool trusted;
    private bool listed;

    /// <summary>Raised after each write, also after one that failed.</summary>
    public event Action? Written;

    public FleetRecord Stored { get; private set; } = FleetRecord.Empty;

    /// <summary>How often the record was read. While this stays the same, no other writer has been seen.</summary>
    public int Loads { get; private set; }

    public FleetManifest Current => Stored.Manifest ?? throw RefusalException.NoFleet(name);

    /// <summary>Reads the record at first, and again after a write that failed, since that may still have been applied.</summary>
    public Task LoadAsync() => trusted ? Task.CompletedTask : AloneAsync(() => Task.CompletedTask);

    /// <summary>Gives a catalog that has lost the fleet's name that name again.</summary>
    public Task ListAsync() =>
        listed ? Task.CompletedTask : AloneAsync(() => Stored.IsEmpty ? Task.CompletedTask : AddNameAsync());

    public async Task<FleetManifest> ChangeAsync(Func<FleetManifest, FleetManifest> change) =>
        (await ReplaceAsync(stored => change(Current) is var next && ReferenceEquals(next, Current)
            ? stored
            : stored with { Manifest = next.ChangedFrom(Current.Stamp, time.GetUtcNow()) })).Manifest!;

    /// <summary>For long work, which must not reach a fleet that has taken the place of its own.</summary>
    public Task<FleetManifest> ChangeAsync(FleetKey fleet, Func<FleetManifest, FleetManifest> change) =>
        ChangeAsync(manifest => manifest.Stamp.Fleet == fleet ? change(manifest) : throw RefusalException.NoFleet(name));

    /// <summary>Stores what the function makes of the record, unless that is the very same. An empty one is cleared.</summary>
    /// <param name="replace">Makes the next record.</param>
    /// <param name="evenIfDamaged">Whether to take a record of which no copy is sound for an empty one, and overwrite it.</param>
    public async Task<FleetRecord> ReplaceAsync(Func<FleetRecord, FleetRecord> replace, bool evenIfDamaged = false)
    {
        var next = FleetRecord.Empty;
        await AloneAsync(
            async () =>
            {
                next = replace(Stored);
                if (!trusted || !ReferenceEquals(next, Stored))
                {
                    await StoreAsync(next);
                }
            },
            evenIfDamaged);
        return next;
    }

    public void Dispose() => changing.Dispose();

    /// <summary>The name is listed first and taken off first: a record that a crash leaves is still found by its name.</summary>
    private async Task StoreAsync(FleetRecord next)
    {
        if (next.IsEmpty)
        {
            listed = false;
            await catalog.RemoveAsync(name);
        }
        else if (!listed)
        {
            await AddNameAsync();
        }

        trusted = false;
        try
        {
            await (next.IsEmpty ? record.ClearAsync() : record.WriteAsync(next));
            (Stored, trusted) = (next, true);
        }
        finally
        {
            Written?.Invoke();
        }
    }

    private async Task AddNameAsync()
    {
        await catalog.AddAsync(name);
        listed = true;
    }

    private async Task AloneAsync(Func<Task> work, bool evenIfDamaged = false)
    {
        await changing.WaitAsync();
        try
        {
            if (!trusted)
            {
                await ReadAsync(evenIfDamaged);
            }

            await work();
        }
        finally
        {
            changing.Release();
        }
    }

    private async Task ReadAsync(bool evenIfDamaged)
    {
        Loads++;
        try
        {
            (Stored, trusted, listed) = (await record.ReadAsync() ?? FleetRecord.Empty, true, false);
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            Stored = evenIfDamaged ? FleetRecord.Empty : throw new RefusalException(
                Refusal.Damaged,
                $"Both copies of the record of the fleet '{name}' are damaged. Restore it with --replace, or delete it.");
        }
    }
}
