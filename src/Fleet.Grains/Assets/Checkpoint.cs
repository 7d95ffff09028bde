using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Assets;

/// <summary>How far a tracker has followed a life under a model.</summary>
internal readonly record struct TrackerPlace(long Model, string Label, ClockTime Start, ClockTime Time)
{
    /// <summary>A life that goes on from a repair has the start of the one before it, but not its readings.</summary>
    public bool Follows(long model, LifeSpan life) => Model == model && Label == life.Label && Start == life.Start
        && (Time == ClockTime.BeforeAll || (life.Readings is [var first, ..] && first.Time <= Time && Time <= life.Readings[^1].Time));
}

/// <summary>
/// A stored tracker, which spares a long life from being replayed. A life has several, ever further apart towards its start, so that a
/// late reading finds one at most <see cref="Spacing"/> times its lateness before it.
/// </summary>
internal sealed record Checkpoint(long Id, TrackerPlace Place)
{
    /// <summary>The fewest readings between two.</summary>
    public const int LeastReadings = 512;

    private const int Spacing = 7;

    /// <summary>Empty where it is of the whole asset.</summary>
    public string Component { get; init; } = "";

    /// <summary>Whether two would be too far apart, for as long as they lie before the end of their life.</summary>
    public static bool AreFarApart(ClockTime earlier, ClockTime later, ClockTime end) => later.Value - earlier.Value >= Spacing * (end.Value - later.Value);

    /// <summary>Of one life's, in order, those that are still needed. The last always is.</summary>
    public static List<Checkpoint> Thinned(List<Checkpoint> checkpoints, ClockTime first, ClockTime end)
    {
        var kept = new List<Checkpoint>();
        foreach (var (index, checkpoint) in checkpoints.Index())
        {
            if (index == checkpoints.Count - 1 || AreFarApart(kept is [.., var before] ? before.Place.Time : first, checkpoints[index + 1].Place.Time, end))
            {
                kept.Add(checkpoint);
            }
        }

        return kept;
    }

    /// <summary>Without its component.</summary>
    public static Checkpoint Read(RecordReader reader) =>
        new(reader.ReadLong(), new(reader.ReadLong(), reader.ReadString(), reader.ReadTime(), reader.ReadTime()));

    /// <inheritdoc cref="Read"/>
    public void Write(RecordWriter writer)
    {
        writer.WriteLong(Id);
        writer.WriteLong(Place.Model);
        writer.WriteString(Place.Label);
        writer.WriteTime(Place.Start);
        writer.WriteTime(Place.Time);
    }
}
