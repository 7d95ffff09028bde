using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Fleet.Contracts.Hosting;

/// <summary>The one name under which grains and gateways measure. Anyone can read the metrics, so none has a label that a user chose.</summary>
internal static class Instruments
{
    public const string Name = "Fleet";

    public static Meter Meter { get; } = new(Name);

    public static ActivitySource Activities { get; } = new(Name);

    /// <summary>A histogram of seconds, with three buckets to a power of ten.</summary>
    public static Histogram<double> Durations(string name, string description, int fromPower, int toPower) =>
        Meter.CreateHistogram(name, "s", description, tags: null, new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries =
            [
                .. Enumerable.Range(fromPower, toPower - fromPower)
                    .SelectMany(_ => (double[])[1, 2.5, 5], (power, step) => Math.Round(step * Math.Pow(10, power), 9)),
                Math.Pow(10, toPower),
            ],
        });

    /// <summary>A counter that starts at 0 for each value of its label, so that Prometheus sees the first increase too.</summary>
    public static Counter<long> Counts(string name, string description, string label, params string[] values)
    {
        var counter = Meter.CreateCounter<long>(name, description: description);
        Array.ForEach(values, value => counter.Add(0, new KeyValuePair<string, object?>(label, value)));
        return counter;
    }

    public static void Add(this Counter<long> counter, long count, string label, string value) =>
        counter.Add(count, new KeyValuePair<string, object?>(label, value));
}
