namespace Fleet.Translation;

/// <summary>What the gateway takes in one call, and the tool therefore sends in one.</summary>
internal static class RequestLimits
{
    public const int MostUsages = 1000;

    public const int MostAssetsOfEvents = 1000;
}
