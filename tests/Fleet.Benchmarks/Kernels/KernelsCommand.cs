using System.CommandLine;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace Fleet.Benchmarks.Kernels;

/// <summary>Times the hot paths on one thread, then NumPy on the same work, and prints the ratios.</summary>
internal static class KernelsCommand
{
    private const string UsualPeer = "../shared/bench/speed.py";

    /// <summary>Each benchmark, its key in the peer's output, and how many times as fast it should be.</summary>
    private static readonly (string Method, string Key, int Target)[] Works =
    [
        (nameof(ParticleBenchmarks.ParticleForecast), "particle_forecast", 10),
        (nameof(ParticleBenchmarks.OwnLawForecast), "particle_forecast", 8),
        (nameof(ParticleBenchmarks.ParticleUpdate), "particle_update", 8),
        (nameof(SearchBenchmark.SimilaritySearch), "similarity_search", 10),
        (nameof(GaussianProcessBenchmark.GaussianProcessPrediction), "gaussian_process", 50),
    ];

    public static Command Build()
    {
        var peer = new Option<FileInfo>("--peer")
        {
            Description = $"A Python script that prints NumPy's seconds as JSON. Default: {UsualPeer}, where it is present.",
        }.AcceptExistingOnly();
        var python = new Option<string>("--python")
        {
            Description = "The Python that has NumPy and SciPy.",
            DefaultValueFactory = _ => "/usr/bin/python3",
        };
        var command = new Command("kernels", "Time the hot paths of the methods, beside NumPy.") { peer, python };
        command.SetAction(parsed => Run(parsed.GetValue(peer)?.FullName ?? UsualPeer, parsed.GetRequiredValue(python)));
        return command;
    }

    private static int Run(string script, string python)
    {
        var reports = Measure();
        if (reports.Count < Works.Length)
        {
            Console.Error.WriteLine("Not every benchmark ran. The log above says why.");
            return 1;
        }

        var peer = Peer.Seconds(python, script);
        Console.WriteLine("| Work | Fleet, ms | Allocated, KB | NumPy, ms | Times as fast | Target |");
        Console.WriteLine("|---|---|---|---|---|---|");
        foreach (var (method, key, target) in Works)
        {
            var report = reports[method];
            var milliseconds = report.ResultStatistics!.Median / 1e6;
            var kilobytes = report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) / 1e3;
            var theirs = 1e3 * peer?[key];
            Console.WriteLine(
                $"| {method} | {milliseconds:G3} | {kilobytes:F0} | {theirs:G3} | {theirs / milliseconds:F1} "
                + $"| {target}{(theirs / milliseconds < target ? ", missed" : "")} |");
        }

        return peer is null && File.Exists(script) ? 1 : 0;
    }

    /// <summary>In this process, which spares building the project again for each benchmark.</summary>
    private static Dictionary<string, BenchmarkReport> Measure()
    {
        var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(4).WithIterationCount(12);
        var configuration = DefaultConfig.Instance
            .AddJob(job)
            .AddDiagnoser(MemoryDiagnoser.Default)
            .WithArtifactsPath(Path.Combine(AppContext.BaseDirectory, "results"))
            .WithOptions(ConfigOptions.JoinSummary);
        return BenchmarkRunner.Run(typeof(KernelsCommand).Assembly, configuration)
            .SelectMany(summary => summary.Reports)
            .Where(report => report.ResultStatistics is not null)
            .ToDictionary(report => report.BenchmarkCase.Descriptor.WorkloadMethod.Name);
    }
}
