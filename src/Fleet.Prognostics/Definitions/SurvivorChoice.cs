namespace Fleet.Prognostics;

/// <summary>Whether running assets count as survivors. The values are stored.</summary>
internal enum SurvivorChoice
{
    /// <summary>They count wherever their failures would be in the records.</summary>
    FromData = 0,

    Count = 1,

    Ignore = 2,
}
