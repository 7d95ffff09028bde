namespace Fleet.Prognostics;

/// <summary>Whether a server may drop old readings of a life that nears its limit. The values are stored.</summary>
internal enum Downsampling
{
    Off = 0,

    On = 1,
}
