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

    private readonly List<LifeRecord> records;

    private Library(FleetIndex index, FleetDefinition definition, AfterFailure afterFailure, AssetRow[] rows, DateTimeOffset now)
    {
        (records, Components) = (AssetRow.RecordsOf(rows), AssetRow.ComponentsOf(rows));
        Reader = new(index, definition, records);
        AtRisk = TimeAtRisk.Of(definition with { AfterFailure = afterFailure }, records, now.ToUnixTimeSeconds());
    }

    public TimeAtRisk AtRisk { get; }

    /// <summary>Their names, or one empty name.</summary>
    public string[] Components { get; }

    public double TotalTimeAtRisk => AtRisk.Lives.Sum(life => life.Weight * (life.End - life.Entry));

    /// <summary>With timestamps, the latest time on record that is not past the time at risk.</summary>
    public ClockTime? RecordsEnd =>
        AtRisk.Until is { } until ? records.Select(life => life.LastTime).Where(time => time <= until).DefaultIfEmpty(until).Max() : null;

    public LifeReader Reader { get; }

    /// <inheritdoc cref="LifeReader.HasReadings"/>
    public bool HasReadings => Reader.HasReadings;

    public static async Task<Library> ListAsync(FleetIndex index, FleetDefinition definition, AfterFailure afterFailure, DateTimeOffset now)
    {
        var rows = await index.ReadRowsAsync();
        return await Task.Run(() => new Library(index, definition, afterFailure, rows, now));
    }

    /// <summary>See <see cref="Models.LiveModel.KnownAges"/>.</summary>
    public Dictionary<long, double> KnownAges() => records
        .Where(life => life.End is not null)
        .Select(life => (life.Id.Fingerprint, Age: double.PositiveInfinity))
        .Concat(AtRisk.Lives.Select(life => (life.Id.Fingerprint, Age: life.IsRunning ? life.End : double.PositiveInfinity)))
        .DistinctBy(life => life.Fingerprint)
        .ToDictionary();

    /// <summary>Whether a model has learned from an end that the library no longer has, as it was taken back or its asset was deleted.</summary>
    public bool HasLostEndsOf(Models.LiveModel model)
    {
        var ended = records.Where(life => life.End is not null).Select(life => life.Id.Fingerprint).ToHashSet();
        return model.KnownAges.Any(known => known.Value == double.PositiveInfinity && !ended.Contains(known.Key));
    }
}
