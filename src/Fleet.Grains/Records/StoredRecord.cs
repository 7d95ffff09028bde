using System.Buffers.Binary;
using System.Diagnostics;
using System.IO.Hashing;
using System.Text;
using Fleet.Contracts;
using Fleet.Contracts.Hosting;
using Fleet.Prognostics.Records;
using Orleans.Storage;

namespace Fleet.Grains.Records;

/// <summary>
/// One record in the store: its <see cref="StoredFormat"/>, a body and a CRC-32. No later format may change that frame, as it
/// tells a later record from a damaged one. A write applies only if the record is as this object last saw it. A conflict escapes
/// as Orleans' own exception, and any other failure as a <see cref="RefusalException"/>.
/// </summary>
internal sealed class StoredRecord(IGrainStorage storage, string kind, string key)
{
    private readonly GrainId id = GrainId.Create(kind, key);

    // Overwritten in place: a new string at each write would be one more young object for the garbage collector to trace and move.
    private readonly StringBuilder version = new(20);

    private string? ETag
    {
        get => version.Length == 0 ? null : version.ToString();
        set => version.Clear().Append(value);
    }

    public string Kind => kind;

    /// <summary>Null where there is no such record. A damaged one is refused, and can then be overwritten or cleared.</summary>
    public async Task<T?> ReadAsync<T>(Func<RecordReader, T> read)
        where T : class
    {
        var state = await FetchAsync();
        ETag = state.RecordExists ? state.ETag : null;
        if (!state.RecordExists)
        {
            return null;
        }

        try
        {
            return RecordReader.Parse(Unwrap(state.State ?? []), reader =>
            {
                reader.ReadFormat();
                return read(reader);
            });
        }
        catch (InvalidDataException error) when (StoredFormat.RefusalOf($"The record {id}", error) is { } later)
        {
            throw later;
        }
        catch (InvalidDataException)
        {
            SiloMetrics.StoreFaults.Add(1, "kind", "damaged");
            throw Damaged();
        }
    }

    /// <summary>For a reader that can do without a damaged record.</summary>
    public async Task<(T? Value, RefusalException? Damage)> TryReadAsync<T>(Func<RecordReader, T> read)
        where T : class
    {
        try
        {
            return (await ReadAsync(read), null);
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            return (null, refusal);
        }
    }

    /// <summary>Reads a record that another one names, and so must be there.</summary>
    public async Task<T> DemandAsync<T>(Func<RecordReader, T> read)
        where T : class => await ReadAsync(read) ?? throw Damaged();

    public async Task WriteAsync(Action<RecordWriter> write)
    {
        var bytes = RecordWriter.ToBytes(writer =>
        {
            writer.WriteInt(StoredFormat.Current);
            write(writer);
            writer.WriteChecksum(body => Crc32.HashToUInt32(body));
        });
        var state = new GrainState<byte[]>(bytes, ETag);
        var begun = Stopwatch.GetTimestamp();
        await CallAsync(() => storage.WriteStateAsync(kind, id, state));
        SiloMetrics.StoreWrites.Record(Stopwatch.GetElapsedTime(begun).TotalSeconds);
        ETag = state.ETag;
    }

    public async Task ClearAsync()
    {
        if (ETag is not null)
        {
            await CallAsync(() => storage.ClearStateAsync(kind, id, new GrainState<byte[]>([], ETag)));
            ETag = null;
        }
    }

    /// <summary>Clears the record whatever it holds, if it is there at all.</summary>
    public async Task DiscardAsync()
    {
        var state = await FetchAsync();
        ETag = state.RecordExists ? state.ETag : null;
        await ClearAsync();
    }

    /// <summary>Throws a conflict where another writer has changed the record.</summary>
    public async Task ConfirmAsync()
    {
        var state = await FetchAsync();
        if ((state.RecordExists ? state.ETag : null) != ETag)
        {
            throw new InconsistentStateException($"The record {id} was changed by another writer.");
        }
    }

    private static ReadOnlyMemory<byte> Unwrap(byte[] bytes)
    {
        var length = bytes.Length - sizeof(uint);
        return length > 0 && BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(length)) == Crc32.HashToUInt32(bytes.AsSpan(0, length))
            ? bytes.AsMemory(0, length)
            : throw new InvalidDataException();
    }

    private async Task CallAsync(Func<Task> call)
    {
        try
        {
            await call();
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
        catch (Exception error) when (error is not InconsistentStateException)
        {
            SiloMetrics.StoreFaults.Add(1, "kind", "failed");
            var cause = error.Message.Split('\n')[0].TrimEnd('.', '\r');
            throw new RefusalException(Refusal.Unavailable, $"The store failed: {cause}. Send the call again once it is back.");
        }
    }

    private RefusalException Damaged() =>
        new(Refusal.Damaged, $"The stored record {id} is damaged or missing. Restore the data, or for an asset delete it and send it again.");

    private async Task<GrainState<byte[]>> FetchAsync()
    {
        var state = new GrainState<byte[]>([]);
        await CallAsync(() => storage.ReadStateAsync(kind, id, state));
        return state;
    }
}
