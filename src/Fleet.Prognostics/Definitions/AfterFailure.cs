namespace Fleet.Prognostics;

/// <summary>What follows a failure that has no installation. The values are stored.</summary>
internal enum AfterFailure
{
    FromData = 0,

    /// <summary>The asset is out of service until its next reading or installation.</summary>
    Out = 1,

    /// <summary>It runs on with a new part, of age 0.</summary>
    Renewed = 2,

    /// <summary>It runs on at its age.</summary>
    Repaired = 3,
}
