namespace Fleet.Files.Loading;

/// <summary>Keeps the values of many readings in a few large arrays, which the garbage collector need not trace or move one by one.</summary>
internal sealed class ValueBlocks
{
    private const int BlockLength = 64 * 1024;

    private Memory<double> free;

    /// <summary>Values that are mostly missing stay where they are. They are likely to be joined with others, and a block frees no part.</summary>
    public ReadOnlyMemory<double> Keep(double[] values)
    {
        if (2 * values.AsSpan().Count(double.NaN) > values.Length)
        {
            return values;
        }

        if (free.Length < values.Length)
        {
            free = new double[Math.Max(BlockLength, values.Length)];
        }

        var kept = free[..values.Length];
        values.CopyTo(kept);
        free = free[values.Length..];
        return kept;
    }
}
