using System.Collections.Concurrent;

namespace Fleet.Prognostics.Tests;

/// <summary>One small model of each method, trained once for all the tests that only ask it.</summary>
internal static class SmallModels
{
    /// <summary>Enough for every method to hold lives out.</summary>
    public const int LibrarySize = 5;

    private static readonly ConcurrentDictionary<string, Lazy<Model>> Models = new();

    public static Model Of(string method) =>
        Models.GetOrAdd(method, _ => new(() => Model.Train(Definition(new(), method), new WearingFleet().Lives(LibrarySize)))).Value;

    /// <summary>A method that joins others is spared the work of its members that their own cases show.</summary>
    public static FleetDefinition Definition(WearingFleet fleet, string method) => fleet.Definition(method) with
    {
        Settings = method switch
        {
            "auto" => new Dictionary<string, string> { ["forest.trees"] = "12" },
            "fusion" => new Dictionary<string, string> { ["gpr.form"] = "rate-over-state", ["gpr.warp"] = "0" },
            _ => [],
        },
    };
}
