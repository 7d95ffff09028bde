using System.Collections.Concurrent;
using Fleet.Grains.Records;
using Fleet.Storage;

namespace Fleet.Server.Tests.Support;

/// <summary>A database that a test can look into, and can make fail at a chosen write, before or after applying it.</summary>
internal sealed class MemoryDatabase : IRecordDatabase
{
    /// <param name="heap">In bytes, of which its readings may take their share.</param>
    public MemoryDatabase(long heap = 4L << 30) => Store = new(new BatchingStorage(this)) { Budget = new(heap) };

    public RecordStore Store { get; }

    public ConcurrentDictionary<string, VersionedBytes> Records { get; } = new();

    public long Writes { get; private set; }

    public long BytesWritten { get; private set; }

    public long Reads { get; private set; }

    /// <summary>From this count of writes on, every one fails.</summary>
    public long FailFrom { get; set; } = long.MaxValue;

    /// <summary>Whether the first write that fails is applied all the same.</summary>
    public bool AppliesFailedWrite { get; set; }

    /// <summary>Given the key of each record that is read.</summary>
    public Action<string> OnRead { get; set; } = _ => { };

    public Task<VersionedBytes?> ReadAsync(string key)
    {
        Reads++;
        OnRead(key);
        return Task.FromResult(Records.GetValueOrDefault(key));
    }

    public Task<bool[]> CommitAsync(IReadOnlyList<RecordChange> changes) => Task.FromResult(changes.Select(Apply).ToArray());

    public void Dispose() => Records.Clear();

    private bool Apply(RecordChange change)
    {
        var holds = Records.GetValueOrDefault(change.Key)?.Version == change.Expected;
        if (holds && (Writes < FailFrom || (Writes == FailFrom && AppliesFailedWrite)))
        {
            Records.TryRemove(change.Key, out _);
            if (change.Next is { } next)
            {
                Records[change.Key] = next;
                BytesWritten += next.Bytes.Length;
            }
        }

        return Writes++ < FailFrom ? holds : throw new IOException("The disk is gone.");
    }
}
