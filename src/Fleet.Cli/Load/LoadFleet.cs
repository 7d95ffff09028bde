using System.Globalization;
using Fleet.Files;
using Fleet.V1;

namespace Fleet.Cli.Load;

/// <summary>Simulated assets whose signals each follow their wear, with an offset and noise of their own.</summary>
/// <param name="assets">How many are in service.</param>
/// <param name="readings">How many readings each has to begin with.</param>
/// <param name="signals">How many values a reading has.</param>
internal sealed class LoadFleet(int assets, int readings, int signals)
{
    public const int Sites = 50;

    private const int ReadingsInBatch = 1000;

    /// <summary>The steps are short, so that no asset outlives the library however long the test runs.</summary>
    private const double StepsInUnit = 1024;

    /// <summary>An import leaves readings of fewer bytes unsealed.</summary>
    private const int SealedBytes = 2048;

    private readonly Lock guard = new();
    private readonly Random random = new(1);
    private readonly int[] sent = new int[assets];
    private readonly int[] order = [.. Enumerable.Range(0, assets)];
    private int next;

    /// <summary>So many assets are at the end of their lives, and so stand at the top of the ranking, where they can be watched.</summary>
    public int Watched => Math.Min(100, assets / 4);

    public int Assets => assets;

    public string[] Columns { get; } = [.. Enumerable.Range(1, signals).Select(signal => FormattableString.Invariant($"s{signal}"))];

    public static string NameOf(int asset) => string.Create(CultureInfo.InvariantCulture, $"asset-{asset}");

    public static string SiteOf(int number) => string.Create(CultureInfo.InvariantCulture, $"site-{number % Sites}");

    public IEnumerable<Entry> Current() => Enumerable.Range(0, assets).SelectMany(asset => Life(asset, readings));

    /// <summary>A site, and further attributes of 10, 20 or more values that say nothing of wear.</summary>
    public IEnumerable<Entry> Register(int attributes) => Enumerable.Range(0, assets).Select(asset => new Entry(EntryKind.Registration, default, NameOf(asset))
    {
        Registration = new(Enumerable.Range(0, attributes).ToDictionary(
            number => number == 0 ? "site" : FormattableString.Invariant($"a{number}"),
            number => number == 0 ? SiteOf(asset) : FormattableString.Invariant($"v{(int)(10 * number * Trait(asset * number, -number))}"))),
    });

    public IEnumerable<Entry> History(int lives) => Enumerable.Range(assets, lives).SelectMany(asset => Life(asset, LengthOf(asset))
        .Append(new(EntryKind.Event, default, NameOf(asset), Time: new(LengthOf(asset))) { Event = Prognostics.Histories.EventKind.Failed }));

    /// <summary>
    /// Up to 31 more readings for each asset. A long import leaves none unsealed, while in a fleet that has run for long, the assets
    /// have gathered different numbers, and some writes seal a chunk.
    /// </summary>
    public IEnumerable<Entry> Unsealed() => Enumerable.Range(0, readings * sizeof(double) * (1L + signals) < SealedBytes ? 0 : assets)
        .SelectMany(asset => Enumerable.Range(0, asset % 32).Select(_ => ReadingAt(asset, NameOf(asset), NextTime(asset))));

    public List<Series> NextBatch() => Scattered(Math.Min(ReadingsInBatch, assets / ScatteredLoad.BatchesAtOnce));

    /// <summary>One new reading for each of so many assets. All take their turn, in random order, before any has another.</summary>
    /// <param name="count">How many.</param>
    /// <param name="also">An asset that gets one out of its turn.</param>
    public List<Series> Scattered(int count, int? also = null)
    {
        var series = new List<Series>(count + 1);
        lock (guard)
        {
            for (; series.Count < count; next = (next + 1) % order.Length)
            {
                if (next == 0)
                {
                    random.Shuffle(order);
                }

                series.Add(Next(order[next]));
            }

            series.AddRange(also is { } asset ? [Next(asset)] : []);
        }

        return series;
    }

    /// <summary>The time of the last reading that was made for an asset.</summary>
    public double LastTime(int asset) => readings + (sent[asset] / StepsInUnit);

    /// <summary>From 0 to 1, the same each time.</summary>
    private static double Trait(int asset, int number) =>
        (uint)((((ulong)asset * 1031) + (ulong)number + 1) * 0x9E3779B97F4A7C15 >> 32) / 4294967296.0;

    private Series Next(int asset)
    {
        var time = NextTime(asset);
        return new() { Asset = NameOf(asset), Times = { time }, Values = { Values(asset, time) } };
    }

    private double NextTime(int asset) => readings + (++sent[asset] / StepsInUnit);

    private int LengthOf(int asset) =>
        asset < Watched ? readings
        : asset < assets ? (int)(readings * (1.4 + (0.6 * Trait(asset, 0))))
        : (int)(readings * (0.95 + (1.1 * Trait(asset, 0))));

    private IEnumerable<Entry> Life(int asset, int length)
    {
        var name = NameOf(asset);
        return Enumerable.Range(1, length).Select(time => ReadingAt(asset, name, time));
    }

    private Entry ReadingAt(int asset, string name, double time) => new(EntryKind.Reading, default, name, Time: new(time)) { Values = Values(asset, time) };

    private double[] Values(int asset, double time)
    {
        var share = time / LengthOf(asset);
        var values = new double[signals];
        for (var signal = 0; signal < signals; signal++)
        {
            var noise = random.NextDouble() - random.NextDouble();
            values[signal] = (share * share * (1 + (signal % 3))) + (0.1 * Trait(asset, signal + 1)) + (0.15 * noise);
        }

        return values;
    }
}
