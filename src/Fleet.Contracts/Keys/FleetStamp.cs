using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;

namespace Fleet.Contracts;

/// <summary>All that shards and assets need to know of their fleet, so that its grain is never on the way of a reading.</summary>
/// <param name="Fleet">Which fleet.</param>
/// <param name="ShardCount">Fixed when the fleet is made.</param>
/// <param name="Generation">Grows whenever the prognoses must be made again.</param>
/// <param name="TimeAxis">Which decides where a life begins.</param>
/// <param name="Model">The live model, where there is one.</param>
/// <param name="Adaptation">How the live calibration corrects its prognoses.</param>
[GenerateSerializer, Immutable]
internal sealed record FleetStamp(
    FleetKey Fleet, int ShardCount, long Generation, TimeAxis TimeAxis, StoredModel? Model, Adjustment Adaptation)
{
    /// <summary>Whether the live model has assets run on after a failure, so that one whose last life has ended gets a prognosis.</summary>
    [Id(0)]
    public bool RunsOn { get; init; }

    /// <summary>Null only from a host of release 0.1.</summary>
    [Id(1)]
    public HistoryEnding? Ending { get; init; }

    /// <summary>Null where every reading is kept.</summary>
    [Id(8)]
    public DownsamplingRule? Downsampling { get; init; }

    public int ShardOf(AssetKey asset) => (int)(asset.StableHash % (ulong)ShardCount);
}

/// <summary>Where a model's records are.</summary>
[GenerateSerializer, Immutable]
internal sealed record StoredModel(int Version, long Id, int Parts);
