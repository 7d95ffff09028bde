using Fleet.Contracts;

namespace Fleet.Grains.Assets;

/// <summary>What an asset remembers of the events that were taken back: their ids, times, kinds and components.</summary>
/// <param name="known">The oldest first.</param>
internal sealed class RetractionLog(IEnumerable<LabelledEvent> known)
{
    /// <summary>Past this the oldest is forgotten, so that the head stays small.</summary>
    public const int Most = 1000;

    private readonly List<LabelledEvent> retractions = [.. known];

    public LabelledEvent[] InOrder => [.. retractions.TakeLast(Most)];

    public void Add(LabelledEvent taken)
    {
        var (time, kind, assumed) = taken.Event;
        var kept = new LabelledEvent(
            taken.Label, new(time, kind, assumed) { Details = new() { Id = taken.Event.Details.Id, Component = taken.Event.Details.Component } });
        retractions.Remove(kept);
        retractions.Add(kept);
    }

    public bool HasIdOf(LabelledEvent added) => retractions.Exists(taken => SharesId(taken, added));

    public bool HasPlaceOf(LabelledEvent added) => retractions.Exists(taken => SharesPlace(taken, added));

    /// <summary>An id stays taken back where the event returns without it.</summary>
    public void Forget(LabelledEvent added) => retractions.RemoveAll(taken => taken.Event.Key is null ? SharesPlace(taken, added) : SharesId(taken, added));

    private static bool SharesId(LabelledEvent taken, LabelledEvent added) => added.Event.Key is { } key && taken.Event.Key == key;

    /// <summary>Two ids are two orders, and an end that was only assumed says nothing against one that is recorded.</summary>
    private static bool SharesPlace(LabelledEvent taken, LabelledEvent added) =>
        (taken.Event.Time, taken.Event.Kind, taken.Label, taken.Event.Details.Component)
            == (added.Event.Time, added.Event.Kind, added.Label, added.Event.Details.Component)
        && (taken.Event.Key is null || added.Event.Key is null)
        && (added.Event.Assumed || !taken.Event.Assumed);
}
