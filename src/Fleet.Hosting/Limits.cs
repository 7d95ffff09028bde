namespace Fleet.Hosting;

/// <summary>The limits that an operator can move.</summary>
internal sealed record Limits
{
    /// <summary>For each caller on each gateway. Default: 10,000.</summary>
    public int CallsPerSecond { get; init; } = 10_000;

    /// <summary>Default: 1,000,000.</summary>
    public int ReadingsPerLife { get; init; } = 1_000_000;

    /// <summary>Default: 1,000,000.</summary>
    public int LivesPerLibrary { get; init; } = 1_000_000;

    /// <summary>History aside, which counts as lives. Default: 10,000,000.</summary>
    public int AssetsPerFleet { get; init; } = 10_000_000;

    /// <summary>Default: 1,000.</summary>
    public int Fleets { get; init; } = 1000;
}
