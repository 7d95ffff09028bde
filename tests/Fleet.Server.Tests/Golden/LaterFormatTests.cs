using System.IO.Hashing;
using Fleet.Contracts;
using Fleet.Prognostics.Records;
using Fleet.Server.Tests.Backups;
using Fleet.Storage.Sqlite;
using Google.Protobuf;
using Npgsql;

namespace Fleet.Server.Tests.Golden;

/// <summary>The real tool refuses the data of a later release, and leaves it as it is.</summary>
public sealed class LaterFormatTests : IDisposable
{
    private const int Later = StoredFormat.Current + 1;

    private static readonly string Refusal = $"has format {Later}, from a later release of Fleet";

    private readonly GoldenData golden = new(StoredFormat.Current);
    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task A_data_folder_is_refused_untouched_even_with_the_log_that_a_crash_left()
    {
        var running = golden.UnpackData(folder.PathOf("running"));
        running.Sql($"PRAGMA user_version = {Later}");
        var crashed = Directory.CreateDirectory(folder.PathOf("crashed"));
        using (var session = new SqliteSession(Path.Combine(running.Path, "fleet.db")))
        {
            session.Execute("PRAGMA journal_mode = WAL");
            session.Execute("DELETE FROM records WHERE key LIKE 'audit/%'");
            Array.ForEach(["fleet.db", "fleet.db-wal"], name => File.Copy(Path.Combine(running.Path, name), Path.Combine(crashed.FullName, name)));
        }

        Dictionary<string, byte[]> Files() => crashed.GetFiles().ToDictionary(file => file.Name, file => File.ReadAllBytes(file.FullName));
        var before = Files();

        Assert.Contains(Refusal, await FailToServeAsync(["--data", crashed.FullName]));
        Assert.Equal(before, Files());
    }

    [Fact]
    public async Task A_PostgreSQL_schema_is_refused_untouched()
    {
        using var store = await TestStore.StartAsync("postgres");
        await using var source = NpgsqlDataSource.Create(store.Connection);
        await using var create = source.CreateCommand($"CREATE TABLE fleet_cluster AS SELECT {Later} AS format");
        await create.ExecuteNonQueryAsync(Token);

        // Any write to the database, a new table included, takes a transaction's number.
        await using var writes = source.CreateCommand("SELECT pg_snapshot_xmax(pg_current_snapshot())::text");
        var before = await writes.ExecuteScalarAsync(Token);

        Assert.Contains(Refusal, await FailToServeAsync([], new()
        {
            ["Fleet__Store"] = store.Kind,
            ["Fleet__Connection"] = store.Connection,
            ["Fleet__SiloPort"] = $"{FreePorts.Next()}",
            ["Fleet__ClientPort"] = $"{FreePorts.Next()}",
        }));
        Assert.Equal(before, await writes.ExecuteScalarAsync(Token));
    }

    /// <summary>An older silo can meet such records while a cluster is being upgraded.</summary>
    [Fact]
    public async Task Records_are_refused_untouched_and_never_taken_for_damage()
    {
        var data = golden.UnpackData(folder.Path);
        string Records(string kind, string fleet) => $"key LIKE '{kind}/{data.IncarnationOf(fleet)}%'";
        string[] conditions =
        [
            "key = 'fleet/survival#fleet'", Records("asset", "wiener"), Records("chunk", "rvm"), Records("model", "gpr"), Records("rows", "fusion"),
            Records("alert-log", "calendar"), "key = 'audit/open#audit'",
        ];
        var body = RecordWriter.ToBytes(writer => writer.WriteInt(Later));
        byte[] later = [.. body, .. Crc32.Hash(body)];
        var keys = conditions.SelectMany(data.Keys).ToList();
        Array.ForEach(conditions, where => data.Overwrite(where, later));
        string[][] commands =
        [
            ["rank", "survival"], ["delete", "survival", "--all"], ["restore", golden.UnpackBackup(folder.Path), "--fleet", "survival", "--replace"],
            ["show", "wiener", "young"], ["delete", "wiener", "young"], ["show", "rvm", "watched"], ["show", "gpr", "young"], ["rank", "fusion"],
            ["alerts", "list", "calendar"], ["audit"],
        ];

        await using (var server = await InProcessServer.StartAsync(folder))
        {
            using var admin = server.Endpoint.As(golden.AdminToken);
            foreach (var command in commands)
            {
                var run = await admin.ToolAsync(command);
                Assert.True(run.Code == 1 && run.Error.Contains(Refusal, StringComparison.Ordinal), $"{string.Join(' ', command)}: {run}");
            }

            (await admin.ToolAsync("rank", "forest")).Succeeded();
            Assert.Contains(server.Complaints, line => line.Contains(Refusal, StringComparison.Ordinal));
        }

        Assert.All(keys, key => Assert.Equal(later, data.Bytes(key)));
    }

    [Fact]
    public async Task A_backup_is_refused_untouched_before_any_server_is_asked()
    {
        var start = new V1.BackupPart { Start = new() { Format = Later } };
        var (path, bytes) = (folder.PathOf("later.bak"), BackupFileTests.FileOf([start.ToByteArray()]));
        await File.WriteAllBytesAsync(path, bytes, Token);

        var message = (await ToolRun.OfAsync(["restore", path], new($"http://127.0.0.1:{FreePorts.Next()}"))).Failed();

        Assert.Matches($"has format {Later}.* later release", message);
        Assert.Equal(bytes, await File.ReadAllBytesAsync(path, Token));
    }

    public void Dispose() => folder.Dispose();

    private static async Task<string> FailToServeAsync(string[] flags, Dictionary<string, string>? variables = null)
    {
        using var tool = ChildProcess.Product("fleet", ["serve", .. flags, "--http-port", "0", "--grpc-port", "0"], variables);
        return new ToolRun(await tool.ExitAsync(), tool.Output, tool.Error).Failed();
    }
}
