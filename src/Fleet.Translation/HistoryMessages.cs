using Fleet.Prognostics.Histories;
using Google.Protobuf.WellKnownTypes;

namespace Fleet.Translation;

/// <summary>Events and registrations as the API has them, and back. Each check returns null, or a sentence with the cause and the remedy.</summary>
internal static class HistoryMessages
{
    public static V1.Event ToMessage(this LifeEvent lifeEvent, string asset, string label)
    {
        var message = new V1.Event
        {
            Asset = asset,
            Life = label,
            Time = lifeEvent.Time.Value,
            Kind = (V1.EventKind)lifeEvent.Kind,
            Assumed = lifeEvent.Assumed,
        };
        OptionalField.Set(lifeEvent.Entry, time => message.Entry = time.Value);
        OptionalField.Set(lifeEvent.LastSound, time => message.LastSound = time.Value);
        OptionalField.Set(lifeEvent.Count, count => message.Count = count);
        return message;
    }

    /// <summary>Its time is NaN where the message has none.</summary>
    public static LifeEvent ToEvent(this V1.Event message) =>
        new(TimeOf(message.HasTime, message.Time, message.Timestamp) ?? new(double.NaN), (EventKind)message.Kind, message.Assumed)
        {
            Entry = TimeOf(message.HasEntry, message.Entry, message.EntryTime),
            LastSound = TimeOf(message.HasLastSound, message.LastSound, message.LastSoundTime),
            Count = message is { HasCount: true, Count: not 1 } ? message.Count : null,
        };

    public static V1.Registration ToMessage(this Registration registration, string asset)
    {
        var message = new V1.Registration
        {
            Asset = asset,
            Attributes = { registration.Attributes.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToDictionary() },
        };
        OptionalField.Set(registration.ObservedFrom, time => message.ObservedFrom = time.Value);
        return message;
    }

    public static Registration ToRegistration(this V1.Registration message) =>
        new(message.Attributes.ToDictionary(), TimeOf(message.HasObservedFrom, message.ObservedFrom, message.ObservedFromTime));

    /// <summary>Checks all but the event's own time.</summary>
    public static string? FindFault(this LifeEvent lifeEvent) => lifeEvent switch
    {
        _ when !System.Enum.IsDefined(lifeEvent.Kind) => "The event needs a kind: installed, failed or removed.",
        { EndsLife: false, Assumed: true } => "Only an end can be assumed, and not an installation.",
        { EndsLife: false } and not { Entry: null, Count: null } => "Only an end has an entry or a count. Give them with the failure or the removal.",
        { Kind: not EventKind.Failed, LastSound: not null } => "Only a failure has a time at which it was last sound. Leave that out.",
        { Entry: { } entry } when !entry.IsFinite || entry > lifeEvent.Time => "The entry must be a finite time, and not after the end. Check both.",
        { LastSound: { } sound } when !sound.IsFinite || sound > lifeEvent.Time =>
            "The time at which it was last sound must be finite, and not after the failure. Check both.",
        { Count: < 1 or > 1_000_000_000 } => "The count must be from 1 to a billion. Leave out a row that stands for no life.",
        _ => null,
    };

    public static string? FindFault(this Registration registration) =>
        registration.Attributes.Count > Registration.MostAttributes ? $"An asset may have {Registration.MostAttributes} attributes. Leave some out."
        : registration.Attributes.Any(pair => pair.Key.Length is 0 or > Registration.LongestText)
            ? $"An attribute needs a name of 1 to {Registration.LongestText} characters."
        : registration.Attributes.FirstOrDefault(pair => pair.Value.Length > Registration.LongestText).Key is { } name
            ? $"The value of {Files.Wording.Quote(name)} may have {Registration.LongestText} characters. Shorten it, or leave it out."
        : registration.ObservedFrom is { IsFinite: false } ? "The start of the records must be a finite time."
        : null;

    private static ClockTime? TimeOf(bool hasNumber, double number, Timestamp? instant) =>
        hasNumber ? new(number) : instant is null ? null : new(Instants.Seconds(instant));
}
