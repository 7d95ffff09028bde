using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace Fleet.Server.Tests.Support;

/// <summary>Finds the programs that tests need beside .NET, and installs missing ones under artifacts/, once for a checkout.</summary>
internal static class Prerequisites
{
    private static readonly ConcurrentDictionary<string, SemaphoreSlim> Installing = [];

    public static bool OnCi => Environment.GetEnvironmentVariable("CI") == "true";

    public static string[] PathFolders => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);

    /// <summary>Null where the program is not on the PATH.</summary>
    public static string? Find(string program) =>
        PathFolders.Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{program}.exe" : program)).FirstOrDefault(IsThere);

    /// <summary>An uninstalled program can leave a link behind, which <see cref="File.Exists"/> counts.</summary>
    public static bool IsThere(string path) => File.Exists(path) && (File.ResolveLinkTarget(path, returnFinalTarget: true)?.Exists ?? true);

    /// <summary>Skips the test for want of something. On CI it fails instead, so that nothing is skipped unseen.</summary>
    [DoesNotReturn]
    public static void Lack(string what)
    {
        Assert.SkipUnless(OnCi, what);
        Assert.Fail(what);
    }

    /// <summary>Runs an installer for a folder of the package's own, unless that was done before, and returns the folder.</summary>
    public static async Task<string> InstallAsync(string package, string version, string installer, Func<string, string[]> argumentsFor)
    {
        var folder = Path.Combine(Repository.Root, "artifacts", "tools", $"{package.Replace('/', '-').TrimStart('@')}-{version}");
        var done = Path.Combine(folder, "installed");
        var turn = Installing.GetOrAdd(folder, _ => new(1));
        await turn.WaitAsync(Token);
        try
        {
            if (!File.Exists(done))
            {
                await RunAsync($"{package} {version}", installer, folder, argumentsFor(folder));
                await File.WriteAllTextAsync(done, "", Token);
            }
        }
        finally
        {
            turn.Release();
        }

        return folder;
    }

    private static async Task RunAsync(string package, string installer, string folder, string[] arguments)
    {
        if (Find(installer) is not { } program)
        {
            Lack($"{package} is missing, and so is {installer}, with which the tests would install it. Put {installer} on the PATH.");
            return;
        }

        if (Directory.Exists(folder))
        {
            // An interrupted run left it.
            Directory.Delete(folder, recursive: true);
        }

        await Console.Error.WriteLineAsync($"Installing {package} with {installer} into {folder}.");
        using var process = new ChildProcess(program, arguments);
        if (await process.ExitAsync(ForInstalling) != 0)
        {
            Lack($"{package} could not be installed with {installer}: {process.Error}");
        }
    }
}
