using System.Collections.ObjectModel;

namespace Fleet.Prognostics;

/// <summary>What is known of a life apart from its age and its readings.</summary>
internal sealed record Covariates(IReadOnlyDictionary<string, string> Attributes, int EarlierFailures)
{
    public static Covariates None { get; } = new(ReadOnlyDictionary<string, string>.Empty, 0);
}
