using Fleet.Prognostics.Histories;

namespace Fleet.Translation;

/// <summary>Meter readings and registrations as the API has them, and back. Each check returns null, or a sentence with the cause and the remedy.</summary>
internal static class HistoryMessages
{
    private const double LargestMeter = 1e15;

    /// <summary>Its date is left out where it lies outside the calendar.</summary>
    public static V1.MeterReading ToMessage(this MeterReading reading, string asset) =>
        new() { Asset = asset, Date = Instants.ToExactMessage(reading.Date), Value = reading.Value };

    public static MeterReading ToMeterReading(this V1.MeterReading message) => new(Instants.Seconds(message.Date), message.Value);

    public static string? FindFault(this V1.MeterReading message) =>
        !Instants.IsInCalendar(message.Date) ? "A meter reading needs a date, within the years 1 to 9999."
        : !message.HasValue || !(Math.Abs(message.Value) <= LargestMeter) ? "A meter reading needs a value: a finite number of at most 1e15."
        : null;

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
        new(message.Attributes.ToDictionary(), Instants.TimeOf(message.HasObservedFrom, message.ObservedFrom, message.ObservedFromTime));

    public static string? FindFault(this Registration registration) =>
        registration.Attributes.Count > Registration.MostAttributes ? $"An asset may have {Registration.MostAttributes} attributes. Leave some out."
        : registration.Attributes.Any(pair => pair.Key.Length is 0 or > Registration.LongestText)
            ? $"An attribute needs a name of 1 to {Registration.LongestText} characters."
        : registration.Attributes.FirstOrDefault(pair => pair.Value.Length > Registration.LongestText).Key is { } name
            ? $"The value of {Files.Wording.Quote(name)} may have {Registration.LongestText} characters. Shorten it, or leave it out."
        : registration.ObservedFrom is { IsFinite: false } ? "The start of the records must be a finite time."
        : null;
}
