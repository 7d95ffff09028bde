using Fleet.Contracts;
using Fleet.Grains.Manifests;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Trainings;

/// <summary>Decides when a fleet trains without being asked, and whether a new model goes live.</summary>
internal sealed class RetrainPolicy(TimingOptions timing)
{
    private (ulong Digest, DateTimeOffset Since)? steady;
    private DateTimeOffset? wantedSince;

    /// <summary>Adds the model. One that nobody asked for goes live unless the fleet is pinned, or the comparison finds it worse.</summary>
    public static FleetManifest Promote(FleetManifest manifest, ModelEntry entry, bool requested, ModelComparison? comparison)
    {
        var added = manifest.With(entry);
        if (requested || (comparison is null && !manifest.Pinned))
        {
            return added.WithLive(entry.Stored) with { Pinned = false };
        }

        return comparison is { NoWorse: true } && !manifest.Pinned ? added.WithLive(entry.Stored).With(manifest.CalibrationFor(entry)) : added;
    }

    /// <summary>To be asked every few seconds, since it also watches how long the library has stood still.</summary>
    public bool IsDue(FleetManifest manifest, IndexCounts counts, DateTimeOffset now)
    {
        if (steady?.Digest != counts.LibraryDigest)
        {
            steady = (counts.LibraryDigest, now);
        }

        wantedSince = IsWanted(manifest, counts, now) ? wantedSince ?? now : null;
        return wantedSince is { } since && (now - steady.Value.Since >= timing.QuietPeriod || now - since >= timing.LongestTrainingWait);
    }

    private bool IsWanted(FleetManifest manifest, IndexCounts counts, DateTimeOffset now)
    {
        var definition = manifest.Settings.Definition;
        if (manifest.Pinned || counts.Assets + counts.Lives == 0)
        {
            return false;
        }

        if (manifest.LastAttempt is not { } last || !last.Definition.SameAs(definition))
        {
            return true;
        }

        return last.LibraryDigest != counts.LibraryDigest
            && (manifest.Live is null || Math.Abs(counts.Lives - last.Lives) * 10 >= last.Lives || now - last.Ended >= timing.SmallChangeWait);
    }
}
