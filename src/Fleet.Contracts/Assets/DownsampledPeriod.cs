namespace Fleet.Contracts;

/// <summary>Times of one life in which readings were dropped. Each step that had any has kept its first.</summary>
/// <param name="Label">The life's.</param>
/// <param name="First">The first of those times.</param>
/// <param name="Last">The last.</param>
/// <param name="Step">The longest that was used. Steps count from the time 0 and only double, so each lies within one of the next length.</param>
/// <param name="Reached">Up to this time that step has been used. Later readings have a shorter one, or none.</param>
[GenerateSerializer, Immutable]
internal sealed record DownsampledPeriod(string Label, double First, double Last, double Step, double Reached)
{
    public bool IsSound => double.IsFinite(First + Last + Step + Reached) && First <= Last && Step > 0;
}
