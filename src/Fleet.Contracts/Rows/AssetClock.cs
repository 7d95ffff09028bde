namespace Fleet.Contracts;

/// <summary>How the time since an asset's last reading, in the fleet's unit, runs with the calendar.</summary>
/// <param name="Origin">When the last reading was taken, in seconds since 1970.</param>
/// <param name="SecondsPerUnit">How long one unit of the fleet's time takes for this asset.</param>
internal readonly record struct AssetClock(double Origin, double SecondsPerUnit)
{
    public const double Day = 86_400;

    public double UnitsPerDay => Day / SecondsPerUnit;

    public double ElapsedAt(double instant) => (instant - Origin) / SecondsPerUnit;

    public double InstantAfter(double elapsed) => Origin + (elapsed * SecondsPerUnit);
}
