using Fleet.Contracts;
using Fleet.Gateway.Assets;

namespace Fleet.Gateway.Planning;

/// <summary>Which assets a question is about, and how it divides them.</summary>
/// <param name="Selection">From its conditions.</param>
/// <param name="GroupBy">Empty where all are one group.</param>
/// <param name="Prefix">Of the request's fields, such as "query.".</param>
internal sealed record Scope(AssetSelection Selection, string GroupBy, string Prefix)
{
    /// <summary>How they are to be run, where that is not as now.</summary>
    public string[] Assumed { get; init; } = [];

    public static Scope Read(IReadOnlyList<string> where, string groupBy, string prefix = "") =>
        new(Selections.Read(where, $"{prefix}where"), groupBy.Trim(), prefix);
}
