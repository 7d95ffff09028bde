using Fleet.Prognostics.Histories;

namespace Fleet.Contracts;

/// <summary>Some of an asset's readings, for a backup or an export.</summary>
/// <param name="Columns">The names of the values.</param>
/// <param name="Runs">In order of label and time.</param>
/// <param name="Events">All of them in the first extract, so that many lives are never taken for one that is too long.</param>
/// <param name="Losses">A sentence for each damaged record that was passed over.</param>
/// <param name="Next">The place that the next extract follows. Null in the last.</param>
[GenerateSerializer, Immutable]
internal sealed record AssetExtract(
    string[] Columns, PackedRun[] Runs, LabelledEvent[] Events, string[] Losses, ReadingPlace? Next)
{
    /// <summary>In the first extract, where the asset has one.</summary>
    [Id(0)]
    public Registration? Registration { get; init; }

    /// <inheritdoc cref="Registration"/>
    [Id(1)]
    public MeterReading[]? Meter { get; init; }

    /// <summary>In the first extract, what the asset remembers of the events that were taken back.</summary>
    [Id(2)]
    public LabelledEvent[]? Retractions { get; init; }

    /// <summary>In the first extract.</summary>
    [Id(3)]
    public ImportState Import { get; init; }

    /// <inheritdoc cref="Import"/>
    [Id(4)]
    public MovedLife[]? MovedLives { get; init; }

    /// <inheritdoc cref="Import"/>
    [Id(8)]
    public DownsampledPeriod[]? Downsampled { get; init; }

    /// <summary>Whether it holds something that release 0.1 would misread.</summary>
    public bool HasDetails => Registration is not null || Meter is not null || Columns.Contains(FailureFlags.Column) || Downsampled is [_, ..]
        || Array.Exists(Events, known => known.HasDetails);
}

/// <summary>Readings of one label: for each time, one value for each column.</summary>
[GenerateSerializer, Immutable]
internal sealed record PackedRun(string Label, double[] Times, double[] Values);
