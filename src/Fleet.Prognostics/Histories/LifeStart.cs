namespace Fleet.Prognostics.Histories;

/// <summary>What shows where a life began. The values are stored.</summary>
internal enum LifeStart
{
    /// <summary>An installation, or its first reading.</summary>
    Installation = 0,

    /// <summary>Nothing does. It counts from a usage of 0, or from when its asset was first seen.</summary>
    Assumed = 1,

    /// <summary>It follows a failure with no installation, so its part may be new or only repaired.</summary>
    AfterFailure = 2,

    /// <summary>It is a component's, and began with the whole asset.</summary>
    WithAsset = 3,

    /// <summary>Its asset has dated events that no meter gives a usage, so its age is not known.</summary>
    Unplaced = 4,
}

/// <summary>Where time is usage and a meter dates it: the dates of a life's start and of its last time, in seconds since 1970.</summary>
/// <param name="Start">Of its start.</param>
/// <param name="End">Of the last time at which anything is known of it.</param>
/// <param name="Rate">Its asset's usage in a second, as it now stands.</param>
internal readonly record struct LifeDates(double Start, double End, double Rate);
