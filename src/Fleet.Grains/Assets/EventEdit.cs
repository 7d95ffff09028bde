using Fleet.Contracts;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Assets;

/// <summary>Merges the events of one write into an asset's clocks, and takes events back.</summary>
internal sealed class EventEdit(AssetHead head, ClockEdits clocks, AssetWrite write, AssetLimits limits)
{
    private readonly RetractionLog retractions = new(head.Retractions);
    private int room = limits.Events - head.Clocks.Sum(clock => clock.Events.Length);
    private int changes;

    /// <summary>Rows that together change nothing are all repeats, even where one undoes another.</summary>
    public int Stored => changes > 0 && (clocks.Opened.Values.Any(clock => clock.HasOtherEvents) || !Retractions.SequenceEqual(head.Retractions))
        ? changes
        : 0;

    /// <inheritdoc cref="WriteResult.StillRetracted"/>
    public int StillRetracted { get; private set; }

    public LabelledEvent[] Retractions => retractions.InOrder;

    private HashSet<string> Components => field ??= [.. head.Events.Select(known => known.Event.Details.Component).Where(name => name.Length > 0)];

    /// <summary>The events with each id, among them some that this write has since moved or taken away.</summary>
    private Dictionary<string, HashSet<LabelledEvent>> Orders => field ??= head.Events
        .Where(known => known.Event.Key is not null)
        .GroupBy(known => known.Event.Details.Id)
        .ToDictionary(order => order.Key, order => order.Select(Identity).ToHashSet());

    private HashSet<LabelledEvent> Sent => field ??= [.. write.Events.Select(Identity)];

    /// <summary>Whether a derived event was taken back, and so is not to be derived again.</summary>
    public bool IsRetracted(LabelledEvent derived) => retractions.HasPlaceOf(derived);

    public RowRejection[] Apply()
    {
        var rejected = new List<RowRejection>();
        foreach (var (index, added) in write.Events.Index())
        {
            if (added.Event.Kind == EventKind.Ignored)
            {
                changes += Remove(StoredWithIdOf(added)) ? 1 : 0;
            }
            else if (StaysRetracted(added))
            {
                StillRetracted++;
            }
            else if ((clocks.CheckRoom(added.Label) ?? CheckComponent(added.Event.Details.Component) ?? Merge(added)) is { } reason)
            {
                rejected.Add(new(index, reason));
            }
        }

        foreach (var retracted in write.RetractedEvents)
        {
            var found = retracted.Event.Key is null ? [.. Find(retracted)] : StoredWithIdOf(retracted);
            found.ForEach(retractions.Add);
            changes += Remove(found) ? 1 : 0;
        }

        foreach (var taken in write.Retractions ?? [])
        {
            retractions.Add(taken);
            changes++;
        }

        return [.. rejected];
    }

    /// <summary>All that <see cref="EventLog.Find"/> needs of an event with an id.</summary>
    private static LabelledEvent Identity(LabelledEvent known) => new(
        known.Label,
        new(default, known.Event.Kind == EventKind.Restored ? EventKind.Restored : EventKind.Failed)
        {
            Details = new() { Id = known.Event.Details.Id, Component = known.Event.Details.Component },
        });

    private bool StaysRetracted(LabelledEvent added) => !added.Reinstates && !write.Restores
        && (retractions.HasIdOf(added) || (write.KeepsRetracted && retractions.HasPlaceOf(added) && !Find(added).Any()));

    private string? CheckComponent(string component) => component.Length > 0 && Components.Count >= limits.Components && !Components.Contains(component)
        ? $"An asset may have {limits.Components} components. Check that the column names parts, and not orders or serial numbers."
        : null;

    /// <summary>Returns why it is rejected, or null.</summary>
    private string? Merge(LabelledEvent row)
    {
        var (clock, former) = (clocks[row.Label], FormerPlacesOf(row));
        var added = row.Event with { Details = DetailsOf(row, former) };
        var before = clock.Events.InOrder.Count;
        var outcome = added.Assumed && added.Time < clock.LastTime ? MergeOutcome.Repeated : clock.Events.Merge(added, write.Replace);
        if (outcome == MergeOutcome.Conflict)
        {
            return "The life already ends in another way at this time. Ask to replace that event.";
        }

        if (clock.Events.InOrder.Count > before && room + former.Count <= 0)
        {
            clock.Events.Remove(added);
            return $"An asset may have {limits.Events} events. Go on under a new name.";
        }

        room -= clock.Events.InOrder.Count - before;
        if (Remove(former) | outcome == MergeOutcome.Stored)
        {
            changes++;
            NoteStored(row);
        }

        return null;
    }

    /// <summary>A row that only moves or repeats an event with no id does not erase what somebody wrote of it.</summary>
    private EventDetails DetailsOf(LabelledEvent row, List<LabelledEvent> former)
    {
        var own = row.Event.Details;
        if (row.FormerTime is not null && former is [{ Event: { Key: null, Details: var moved } }, ..])
        {
            return own with { Note = own.Note is "" ? moved.Note : own.Note, Cause = own.Cause is "" ? moved.Cause : own.Cause };
        }

        return own is { Id: "", Cause: "", Note: "", Until: null } && clocks[row.Label].Events.Find(row.Event) is { Key: null, Details: var stored }
            ? stored with { Recorder = own.Recorder }
            : own;
    }

    private void NoteStored(LabelledEvent row)
    {
        if (!write.Restores)
        {
            retractions.Forget(row);
        }

        var details = row.Event.Details;
        if (details.Component.Length > 0)
        {
            Components.Add(details.Component);
        }

        if (details.Id.Length > 0)
        {
            Orders.TryAdd(details.Id, []);
            Orders[details.Id].Add(Identity(row));
        }
    }

    /// <summary>The events that give way to a row: the one at its former time, and its own under another label or with a date in place of a usage.</summary>
    private List<LabelledEvent> FormerPlacesOf(LabelledEvent row)
    {
        var places = new List<LabelledEvent>();
        if (row.FormerTime is { } time && time != row.Event.Time.Value)
        {
            var like = row.Event with { Time = new(time), Details = new() { Component = row.Event.Details.Component } };
            places.AddRange(Find(new(row.Label, like)).Where(known => known.Event.Key is null));
        }

        if (row.Event.Key is not null && !write.Restores)
        {
            places.AddRange(StoredWithIdOf(row).Where(known => known.Label != row.Label && !Sent.Contains(Identity(known))));
        }

        return places;
    }

    /// <summary>One order may end the life with one label, and start that with another. An ignored order stands for all that it ever was.</summary>
    private List<LabelledEvent> StoredWithIdOf(LabelledEvent like)
    {
        var (sought, component) = (like.Event, like.Event.Details.Component);
        bool IsMeant(LabelledEvent known) => sought.Kind == EventKind.Ignored
            ? component.Length == 0 || component == known.Event.Details.Component
            : known.Event.Key == sought.Key && (known.Event.EndsLife == sought.EndsLife || known.IsDated || like.IsDated);
        return [.. Orders.GetValueOrDefault(sought.Details.Id, []).SelectMany(Find).Where(IsMeant)];
    }

    private IEnumerable<LabelledEvent> Find(LabelledEvent like) =>
        clocks.Find(like.Label)?.Events.Find(like.Event) is { } found ? [new(like.Label, found)] : [];

    private bool Remove(List<LabelledEvent> found)
    {
        found.ForEach(known => clocks[known.Label].Events.Remove(known.Event));
        room += found.Count;
        return found.Count > 0;
    }
}
