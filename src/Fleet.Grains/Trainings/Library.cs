using Fleet.Contracts;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Trainings;

/// <summary>
/// A fleet's lives as they stand. The index gives their time at risk and their assets hold their readings, so nothing is stored twice, and
/// only an asset whose readings are wanted is woken.
/// </summary>
internal sealed class Library
{
    /// <summary>A larger library is trained on a sample of this many lives.</summary>
    public const int MostLivesTrained = 20_000;

    // The fingerprints of all ended lives, also of those that do not count.
    private readonly long[] ended;

    /// <summary>It keeps no record, as those take more memory than the lives.</summary>
    private Library(FleetIndex index, FleetDefinition definition, AfterFailure afterFailure, LifeListing listing, DateTimeOffset now)
    {
        var records = listing.Records;
        (Components, ended) = (listing.Components, [.. records.Where(life => life.End is not null).Select(life => life.Id.Fingerprint)]);
        Reader = new(index, definition, records);
        AtRisk = TimeAtRisk.Of(definition with { AfterFailure = afterFailure }, records, now.ToUnixTimeSeconds());
        RecordsEnd = AtRisk.Until is { } until ? records.Select(life => life.LastTime).Where(time => time <= until).DefaultIfEmpty(until).Max() : null;
        TotalTimeAtRisk = AtRisk.Lives.Sum(life => life.Weight * (life.End - life.Entry));
    }

    public TimeAtRisk AtRisk { get; }

    /// <summary>Their names, or one empty name.</summary>
    public string[] Components { get; }

    public double TotalTimeAtRisk { get; }

    /// <summary>With timestamps, the latest time on record that is not past the time at risk.</summary>
    public ClockTime? RecordsEnd { get; }

    public LifeReader Reader { get; }

    /// <inheritdoc cref="LifeReader.HasReadings"/>
    public bool HasReadings => Reader.HasReadings;

    public static Task<Library> ListAsync(
        FleetIndex index, FleetDefinition definition, AfterFailure afterFailure, DateTimeOffset now, CancellationToken cancellation) =>
        Task.Run(async () => new Library(index, definition, afterFailure, await LifeListing.ReadAsync(index, cancellation), now), cancellation);

    /// <summary>See <see cref="Models.LiveModel.KnownAges"/>.</summary>
    public Dictionary<long, double> KnownAges()
    {
        var known = new Dictionary<long, double>(Math.Max(ended.Length, AtRisk.Lives.Count));
        Array.ForEach(ended, life => known[life] = double.PositiveInfinity);
        foreach (var life in AtRisk.Lives.Where(life => life.IsRunning))
        {
            known.TryAdd(life.Id.Fingerprint, life.End);
        }

        return known;
    }

    /// <summary>Whether a model has learned from an end that the library no longer has, as it was taken back or its asset was deleted.</summary>
    public bool HasLostEndsOf(Models.LiveModel model) =>
        !ended.ToHashSet().IsSupersetOf(model.KnownAges.Where(known => known.Value == double.PositiveInfinity).Select(known => known.Key));
}
