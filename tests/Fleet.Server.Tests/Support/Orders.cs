using Fleet.V1;
using Google.Protobuf.WellKnownTypes;

namespace Fleet.Server.Tests.Support;

/// <summary>Work orders and meter readings, on days that count from 1 January 2020.</summary>
internal static class Orders
{
    public static Timestamp Day(double day) => new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero).AddDays(day).ToTimestamp();

    public static Event Failed(string asset, double time, string id, string component = "") =>
        new() { Asset = asset, Time = time, Kind = EventKind.Failed, Id = id, Component = component };

    public static Event Dated(string asset, double day, EventKind kind = EventKind.Failed) => new() { Asset = asset, Date = Day(day), Kind = kind };

    public static MeterReading Meter(string asset, double day, double value) => new() { Asset = asset, Date = Day(day), Value = value };
}
