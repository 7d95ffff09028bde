using Fleet.Contracts;
using Fleet.Grains.Manifests;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Trainings;

/// <summary>Decides when a fleet trains without being asked, and whether a new model goes live.</summary>
internal sealed class RetrainPolicy(TimingOptions timing)
{
    /// <summary>Less of a change than this share of the lives is not worth a pass over them all, so that such passes cost in step with the changes.</summary>
    public const double SlightChange = 0.001;

    /// <summary>A change of this share of the lives, of the attributes or of the time at risk calls for a new model at once.</summary>
    private const double LargeChange = 0.1;

    private (Outline Outline, DateTimeOffset Since)? steady;
    private DateTimeOffset? wantedSince;
    private (IndexCounts Counts, DateTimeOffset At)? summed;
    private bool isCorrected;

    // The library of which it was found that the live model has learned from an end that it no longer has.
    private ulong? revised;

    // The time at risk as it was first and last summed since a training.
    private (TrainingAttempt? Since, double First, double Last)? timeAtRisk;

    /// <summary>Adds the model. One that nobody asked for goes live unless the fleet is pinned, or the comparison finds it worse.</summary>
    public static FleetManifest Promote(FleetManifest manifest, ModelEntry entry, bool requested, ModelComparison? comparison)
    {
        var added = manifest.With(entry);
        if (requested || (comparison is null && !manifest.Pinned))
        {
            return added.WithLive(entry.Stored) with { Pinned = false };
        }

        return comparison is { NoWorse: true } && !manifest.Pinned ? added.SucceededBy(entry) : added;
    }

    /// <summary>To be asked every few seconds, since it also watches how long the library has stood still.</summary>
    public bool IsDue(FleetManifest manifest, IndexCounts counts, DateTimeOffset now)
    {
        if (steady?.Outline != Outline.Of(counts))
        {
            steady = (Outline.Of(counts), now);
        }

        wantedSince = IsWanted(manifest, counts, now) ? wantedSince ?? now : null;
        return wantedSince is { } since && (now - steady.Value.Since >= timing.QuietPeriod || now - since >= timing.LongestTrainingWait);
    }

    /// <summary>Whether the library has not yet stood still for long enough to tell what is due. Ask it after <see cref="IsDue"/>.</summary>
    public bool IsWaiting(DateTimeOffset now) => now - steady?.Since < timing.QuietPeriod;

    /// <summary>
    /// Whether to sum the time at risk, which takes every row: once the fleet has changed more than slightly and stands still again, and
    /// otherwise from time to time. Ask it after <see cref="IsDue"/>.
    /// </summary>
    public bool WantsTimeAtRisk(FleetManifest manifest, IndexCounts counts, DateTimeOffset now) =>
        manifest.LastAttempt is not null
        && counts.Assets > 0
        && (now - summed?.At >= timing.SmallChangeWait
            || (now - summed?.At >= timing.CountingInterval && HasChanged(counts))
            || (now - steady?.Since >= timing.QuietPeriod && HasChanged(counts) && !HasChangedSlightly(counts)));

    /// <summary>An end has moved or gone, or may have. That is never a slight change, since the live model may have learned from it.</summary>
    public void NoteCorrection() => isCorrected = true;

    /// <summary>The rows are about to be read, so a correction that is noted from now on may have been missed.</summary>
    public void NoteListing() => isCorrected = false;

    public void NoteTimeAtRisk(FleetManifest manifest, IndexCounts counts, double total, DateTimeOffset now)
    {
        summed = (counts, now);
        timeAtRisk = (manifest.LastAttempt, timeAtRisk is var (since, first, _) && since == manifest.LastAttempt ? first : total, total);
    }

    public void NoteLostEnds(IndexCounts counts) => revised = counts.LibraryDigest;

    private static bool DiffersMuch(double before, double now) => now != before && Math.Abs(now - before) / LargeChange >= before;

    private bool HasChanged(IndexCounts counts) => summed is not var (before, _) || Outline.Of(before) != Outline.Of(counts);

    private bool HasChangedSlightly(IndexCounts counts) => !isCorrected && summed is var (before, _)
        && Outline.Of(before).Readings == Outline.Of(counts).Readings
        && 1 + Math.Abs(counts.Lives - before.Lives) + Math.Abs(counts.Running - before.Running) < SlightChange * (before.Lives + before.Running);

    private bool IsWanted(FleetManifest manifest, IndexCounts counts, DateTimeOffset now)
    {
        var definition = manifest.Settings.Definition;
        if (manifest.Pinned || counts.Assets + counts.Lives == 0 || counts.History.Unfinished > 0)
        {
            return false;
        }

        if (manifest.LastAttempt is not { } last || !last.Definition.SameAs(definition) || HasGrown(last))
        {
            return true;
        }

        return last.LibraryDigest != counts.LibraryDigest
            && (manifest.Live is null
                || revised == counts.LibraryDigest
                || DiffersMuch(last.Lives, counts.Lives)
                || DiffersMuch(last.Attributes, counts.Attributes)
                || now - last.Ended >= timing.SmallChangeWait);
    }

    /// <summary>Release 0.1 did not keep the time at risk, so for its trainings the growth counts from the first sum.</summary>
    private bool HasGrown(TrainingAttempt last) =>
        timeAtRisk is var (since, first, total) && since == last && DiffersMuch(last.TimeAtRisk ?? first, total);

    /// <summary>What changes while an import is under way. The count of readings stands by its logarithm, in steps of a large change.</summary>
    private readonly record struct Outline(ulong Library, long Running, int Readings)
    {
        public static Outline Of(IndexCounts counts) =>
            new(counts.LibraryDigest, counts.Running, (int)Math.Log(1.0 + counts.Readings, 1 + LargeChange));
    }
}
