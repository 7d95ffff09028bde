namespace Fleet.Grains.Index;

/// <summary>
/// How fast a shard asks for rows. It goes at full speed unless writes are heavy. Then they go first, and the rows get just enough time for all that
/// wait to have their turn within <see cref="TimingOptions.RefreshCycle"/>.
/// </summary>
internal sealed class RefreshPace(TimingOptions timing, TimeProvider time)
{
    /// <summary>Few, so that a new model causes no stampede, and an asset is seldom kept from its writes.</summary>
    private const int FewestAtOnce = 8;
    private const int MostAtOnce = 64;

    /// <summary>
    /// While so many readings are in flight, and just after, each round is followed by a pause of many times its own length. With cores to spare a
    /// round is short and so is that, and without it leaves them to the writes.
    /// </summary>
    private const int HeavyWrites = 32;
    private const int PausePerRound = 40;

    /// <summary>A log that is so full has no pauses, since writes are far slower once it takes no more.</summary>
    private const double FillingLog = 0.75;

    private int readingsInFlight;
    private DateTimeOffset lastHeavy;

    /// <summary>How many rows the next round asks for.</summary>
    public int RoundSize { get; private set; } = FewestAtOnce;

    /// <summary>Counts readings that enter the shard, or with a negative number those that are done.</summary>
    public void CountInFlight(int readings)
    {
        lastHeavy = readingsInFlight >= HeavyWrites ? time.GetUtcNow() : lastHeavy;
        readingsInFlight += readings;
    }

    /// <summary>Returns the pause after a round, and sets the size of the next.</summary>
    /// <param name="round">How long it took.</param>
    /// <param name="waiting">How many rows still wait.</param>
    /// <param name="lag">How long the first of them has lacked a write.</param>
    /// <param name="logFill">See <see cref="ReadingLog.Fill"/>.</param>
    public TimeSpan After(TimeSpan round, int waiting, TimeSpan lag, double logFill)
    {
        if (readingsInFlight < HeavyWrites && time.GetUtcNow() - lastHeavy >= timing.RefreshDelay)
        {
            RoundSize = FewestAtOnce;
            return TimeSpan.Zero;
        }

        var pause = round * PausePerRound < timing.LongestRefreshPause ? round * PausePerRound : timing.LongestRefreshPause;
        var due = lag > 1.2 * timing.RefreshCycle || logFill > FillingLog ? double.PositiveInfinity : waiting * ((round + pause) / timing.RefreshCycle);
        RoundSize = (int)Math.Clamp(Math.Ceiling(due), FewestAtOnce, MostAtOnce);
        return due <= MostAtOnce ? pause : TimeSpan.FromTicks(Math.Max(0, (((round + pause) * (MostAtOnce / due)) - round).Ticks));
    }
}
