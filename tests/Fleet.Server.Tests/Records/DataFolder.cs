using System.Text;
using Fleet.Grains.Manifests;
using Fleet.Grains.Records;
using Fleet.Prognostics.Records;
using Fleet.Storage;
using Fleet.Storage.Sqlite;

namespace Fleet.Server.Tests.Records;

/// <summary>Looks into a server's SQLite files from outside.</summary>
internal sealed record DataFolder(string Path)
{
    private string File => System.IO.Path.Combine(Path, "fleet.db");

    public object? Sql(string statement)
    {
        using var session = new SqliteSession(File);
        return session.Execute(statement);
    }

    public string[] Keys(string where = "true") =>
        (Sql($"SELECT group_concat(key) FROM records WHERE {where}") as string)?.Split(',') ?? [];

    public byte[] Bytes(string key) => (byte[])Sql($"SELECT bytes FROM records WHERE key = '{key}'")!;

    /// <summary>The records of a kind in order of key, without the byte of their format and their checksum.</summary>
    public List<(string Key, byte[] Body)> Bodies(string kind)
    {
        var keys = Keys($"key LIKE '{kind}/%'").Order(StringComparer.Ordinal);
        using var session = new SqliteSession(File);
        return [.. keys.Select(key => (key, session.Read(key)!.Bytes[1..^sizeof(uint)]))];
    }

    /// <summary>The records of a kind in order of key, each read in its own format.</summary>
    public List<T> Read<T>(string kind, Func<RecordReader, T> read) =>
        [.. Keys($"key LIKE '{kind}/%'").Order(StringComparer.Ordinal).Select(key => ReadOne(key, read))];

    /// <summary>With which the keys of a fleet's records begin.</summary>
    public string IncarnationOf(string fleet) => ReadOne($"fleet/{fleet}#fleet", ManifestRecords.Read).Manifest!.Stamp.Fleet.Incarnation;

    /// <summary>Opens the records as a silo does, while no server has them.</summary>
    public async Task UseAsync(Func<RecordStore, Task> use)
    {
        await using var storage = new BatchingStorage(SqliteRecordDatabase.Open(File));
        await use(new(storage));
    }

    /// <summary>Overwrites the records that a condition selects, of which there must be one at least.</summary>
    public void Overwrite(string where, byte[] bytes)
    {
        Assert.NotEmpty(Keys(where));
        Sql($"UPDATE records SET bytes = x'{Convert.ToHexString(bytes)}' WHERE {where}");
    }

    public void Damage(string where) => Overwrite(where, new byte[40]);

    /// <summary>Those of the texts that stand anywhere in the bytes of the database or its log.</summary>
    public string[] Traces(params string[] texts)
    {
        var names = Directory.GetFiles(Path, "fleet.db*").Where(file => !file.EndsWith(".lock", StringComparison.Ordinal));
        var files = names.Select(file =>
        {
            using var reader = new StreamReader(
                new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), Encoding.Latin1);
            return reader.ReadToEnd();
        }).ToList();
        return Array.FindAll(texts, text => files.Exists(content => content.Contains(text, StringComparison.Ordinal)));
    }

    private T ReadOne<T>(string key, Func<RecordReader, T> read) => RecordReader.Parse(Bytes(key).AsMemory(..^sizeof(uint)), reader =>
    {
        reader.ReadFormat();
        return read(reader);
    });
}
