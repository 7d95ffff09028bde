namespace Fleet.Prognostics.Methods;

/// <summary>The longest remaining life that is believed with at least 1 - risk (Mangili 2013, Papers IV and VI).</summary>
/// <param name="Life">That life.</param>
/// <param name="Distribution">What the method made of the same beliefs.</param>
internal sealed record BeliefBound(double Life, RulDistribution Distribution)
{
    /// <summary>
    /// The bound knows nothing of what has since changed the distribution, such as a doubt or an adaptation. After such a change it
    /// can only bring the safe life forward.
    /// </summary>
    public RemainingLife AsSafeLife(RemainingLife remaining, RulDistribution reported, double? horizon)
    {
        var latest = ReferenceEquals(reported, Distribution) ? horizon ?? Life : remaining.Safe;
        return new(remaining.Rul, remaining.Lower, remaining.Upper, Math.Min(Life, latest), remaining.Distribution);
    }
}
