namespace Fleet.Prognostics.Methods;

/// <summary>A method's answer, given that the asset still works, before the horizon and the status are applied.</summary>
internal sealed record Forecast(RulDistribution Distribution, Evidence Evidence)
{
    /// <summary>The point estimate within the horizon, for a method whose source defines one other than the mean.</summary>
    public double? Estimate { get; init; }

    /// <summary>The safe life, for a method that is told to give its belief bound in place of the distribution's quantile.</summary>
    public BeliefBound? BeliefBound { get; init; }

    /// <summary>Why the asset is unlike the library, where the method finds so. It has then widened its bounds.</summary>
    public string? Doubt { get; init; }

    /// <summary>A doubt that the distribution does not yet allow for. The tracker widens it, as for doubts of its own.</summary>
    public string? Suspicion { get; init; }

    /// <summary>Set by the tracker where the method had no answer.</summary>
    public bool IsFallback { get; init; }
}
