namespace Fleet.Prognostics;

/// <summary>The remaining useful life, counted from the last reading and cut at the horizon where there is one.</summary>
public sealed class RemainingLife
{
    internal RemainingLife(double rul, double lower, double upper, double safe, RulDistribution distribution) =>
        (Rul, Lower, Upper, Safe, Distribution) = (rul, lower, upper, safe, distribution);

    /// <summary>The estimate: the distribution's mean, unless the method defines another.</summary>
    public double Rul { get; }

    /// <summary>The start of the interval that has the definition's confidence.</summary>
    public double Lower { get; }

    /// <summary>The end of that interval.</summary>
    public double Upper { get; }

    /// <summary>The time before which the chance of failure is the definition's risk, or the belief bound where a setting asks for that.</summary>
    public double Safe { get; }

    /// <summary>The whole distribution.</summary>
    public RulDistribution Distribution { get; }

    /// <summary>The numbers of a prognosis, from a distribution that is not yet cut at the horizon.</summary>
    internal static RemainingLife Of(RulDistribution uncapped, double? estimate, FleetDefinition definition)
    {
        var distribution = uncapped.Capped(definition.Horizon);
        return new(
            estimate ?? distribution.Mean,
            distribution.Quantile((1 - definition.Confidence) / 2),
            distribution.Quantile((1 + definition.Confidence) / 2),
            distribution.Quantile(definition.Risk),
            distribution);
    }
}
