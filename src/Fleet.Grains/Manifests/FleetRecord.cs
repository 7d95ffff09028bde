using Fleet.Contracts;

namespace Fleet.Grains.Manifests;

/// <summary>The way to the records of a fleet that was deleted or replaced, or whose restore is not complete.</summary>
internal sealed record Tombstone(FleetKey Fleet, int ShardCount, StoredModel[] Models)
{
    public static Tombstone Of(FleetManifest manifest) => new(
        manifest.Stamp.Fleet, manifest.Stamp.ShardCount, [.. manifest.Garbage, .. manifest.Models.Select(model => model.Stored)]);
}

/// <summary>What is stored under a fleet's name: the fleet if there is one, and what is still to be cleared away.</summary>
internal sealed record FleetRecord(FleetManifest? Manifest, Tombstone[] Tombstones)
{
    public static FleetRecord Empty { get; } = new(null, []);

    public bool IsEmpty => Manifest is null && Tombstones.Length == 0;

    /// <summary>Puts another fleet, or none, in place of the one that stands.</summary>
    public FleetRecord SucceededBy(FleetManifest? next) =>
        new FleetRecord(next, Manifest is null ? Tombstones : [.. Tombstones, Tombstone.Of(Manifest)]).Without(next?.Stamp.Fleet);

    public FleetRecord Without(FleetKey? tombstone) =>
        this with { Tombstones = Array.FindAll(Tombstones, kept => kept.Fleet != tombstone) };
}
