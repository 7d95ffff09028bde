using Google.Protobuf.WellKnownTypes;

namespace Fleet.Translation;

/// <summary>Seconds since 1970 as the API has them, and back.</summary>
internal static class Instants
{
    public static double Seconds(Timestamp instant) => instant.Seconds + (instant.Nanos / 1e9);

    /// <summary>The present stands in for an absent instant.</summary>
    public static double Seconds(Timestamp? instant, TimeProvider time) => Seconds(instant ?? time.GetUtcNow().ToTimestamp());

    /// <summary>In whole seconds. Null outside the calendar.</summary>
    public static Timestamp? ToMessage(double? seconds) =>
        seconds >= DateTimeOffset.MinValue.ToUnixTimeSeconds() && seconds <= DateTimeOffset.MaxValue.ToUnixTimeSeconds()
            ? new() { Seconds = (long)Math.Floor(seconds.Value) }
            : null;
}
