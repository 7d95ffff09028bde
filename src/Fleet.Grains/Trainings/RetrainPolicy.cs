using Fleet.Contracts;
using Fleet.Grains.Manifests;

namespace Fleet.Grains.Trainings;

/// <summary>Decides when a fleet trains without being asked.</summary>
internal sealed class RetrainPolicy
{
    /// <summary>The library must have stood still for this long, so that an import is not trained on half way.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(5);

    /// <summary>A fleet whose lives never stop ending trains after this long all the same.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    /// <summary>A change of less than a tenth of the library waits for this long after the last training.</summary>
    private static readonly TimeSpan SmallChangeWait = TimeSpan.FromHours(1);

    private (ulong Digest, DateTimeOffset Since)? steady;
    private DateTimeOffset? wantedSince;

    /// <summary>To be asked every few seconds, since it also watches how long the library has stood still.</summary>
    public bool IsDue(FleetManifest manifest, IndexCounts counts, DateTimeOffset now)
    {
        if (steady?.Digest != counts.LibraryDigest)
        {
            steady = (counts.LibraryDigest, now);
        }

        wantedSince = IsWanted(manifest, counts, now) ? wantedSince ?? now : null;
        return wantedSince is { } since && (now - steady.Value.Since >= Quiet || now - since >= LongestWait);
    }

    private static bool IsWanted(FleetManifest manifest, IndexCounts counts, DateTimeOffset now)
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
            && (manifest.Live is null || Math.Abs(counts.Lives - last.Lives) * 10 >= last.Lives || now - last.Ended >= SmallChangeWait);
    }
}
