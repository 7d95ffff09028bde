namespace Fleet.Prognostics.Methods.Matching;

/// <summary>
/// The latest stretch of an asset. A channel with fewer points than the window is laid against the window's end, and an
/// empty one is left out.
/// </summary>
internal sealed class WindowQuery(float[][] channels)
{
    public float[][] Channels { get; } = channels;

    /// <summary>For each channel, the mean of each of its parts.</summary>
    public float[][] Means { get; } = Array.ConvertAll(channels, PartMeans);

    /// <summary>How many points all channels have together.</summary>
    public int Size { get; } = channels.Sum(channel => channel.Length);

    /// <summary>
    /// How many equal parts, from its start, a window is cut into to bound its cost. A few points may be left over.
    /// </summary>
    public static int Parts(int points) => Math.Clamp(points / 32, 1, 3);

    private static float[] PartMeans(float[] channel)
    {
        var parts = Parts(channel.Length);
        return [.. channel.Chunk(Math.Max(channel.Length / parts, 1)).Take(parts).Select(part => part.Average())];
    }
}
