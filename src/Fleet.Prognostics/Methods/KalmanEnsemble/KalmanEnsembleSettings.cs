using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Methods.Trends;

namespace Fleet.Prognostics.Methods.KalmanEnsemble;

/// <summary>How the members' answers become one.</summary>
internal enum Merge
{
    Kalman,
    Median,
    WeightedMean,
}

/// <summary>The letters are those of the paper's table II.</summary>
internal sealed record KalmanEnsembleSettings
{
    public Merge Merge { get; init; }

    /// <summary>K, the increments of a block. By default 25, and half of all while there are fewer than 50.</summary>
    public int? Block { get; init; }

    /// <summary>G, the blocks that there must be before the first answer.</summary>
    public int Blocks { get; init; } = 1;

    /// <summary>H, the members that each block gives.</summary>
    public int Members { get; init; } = 10;

    /// <summary>How much a member draws from a block, with replacement, as a multiple of its size.</summary>
    public double BlockShare { get; init; } = 1;

    /// <summary>Whether later blocks add members (section 4.5), or only the first G do.</summary>
    public bool Update { get; init; } = true;

    /// <summary>
    /// q, the variance that the filter's state gains between two readings, in squares of the time between them.
    /// </summary>
    public double ProcessNoise { get; init; } = 0.1;

    /// <summary>The filter's first state. With none, the members alone make its first answer.</summary>
    public Lifetimes? Life { get; init; }

    public static KalmanEnsembleSettings Read(SettingsReader settings)
    {
        var usual = new KalmanEnsembleSettings();
        var (mean, deviation) = (settings.Number("mean-life", double.Epsilon), settings.Number("life-deviation", double.Epsilon));
        if (mean is null != deviation is null)
        {
            settings.Refuse(
                mean is null ? "life-deviation" : "mean-life", "given with both mean-life and life-deviation, or left out");
        }

        var block = settings.Integer("block", 2, (ReadingDigest.Capacity / 2) - 1);
        var blocks = settings.Integer("blocks", 1, 30) ?? usual.Blocks;
        if (blocks * (block ?? 2) >= ReadingDigest.Capacity / 2)
        {
            settings.Refuse("blocks", $"so few that they hold under {ReadingDigest.Capacity / 2} increments in all");
        }

        return new()
        {
            Merge = settings.Choice("merge", "kalman", "median", "weighted-mean") switch
            {
                "median" => Merge.Median,
                "weighted-mean" => Merge.WeightedMean,
                _ => Merge.Kalman,
            },
            Block = block,
            Blocks = blocks,
            Members = settings.Integer("members", 1, 100) ?? usual.Members,
            BlockShare = settings.Number("block-share", double.Epsilon, 1) ?? usual.BlockShare,
            Update = settings.Flag("update") ?? usual.Update,
            Life = mean is { } life && deviation is { } spread ? new Lifetimes(life, spread) : null,
        };
    }
}
