namespace Fleet.Prognostics;

/// <summary>How far to trust a prognosis. It has the first of these that applies. Later releases may add more.</summary>
public enum PrognosisStatus
{
    /// <summary>No model and no fallback can answer.</summary>
    Unknown = 1,

    /// <summary>The asset reads past the threshold, but no failure is recorded.</summary>
    PastThreshold = 2,

    /// <summary>The asset has been silent for longer than its fleet allows, or its readings are refused. A <see cref="Tracker"/> never says this.</summary>
    Stale = 3,

    /// <summary>The asset is unlike the library, or older than all of it. The bounds are wider.</summary>
    Unfamiliar = 4,

    /// <summary>The method cannot answer yet, so age alone did.</summary>
    AgeOnly = 5,

    /// <summary>Even the lower bound reaches the horizon.</summary>
    BeyondHorizon = 6,

    /// <summary>Nothing speaks against the answer.</summary>
    Ok = 7,
}
