namespace Fleet.Grains;

/// <summary>The grains' timings, each with its default. No setting changes them.</summary>
internal sealed class TimingOptions
{
    /// <summary>Writes that follow each other within about this time share one prediction.</summary>
    public TimeSpan RefreshDelay { get; init; } = TimeSpan.FromMilliseconds(100);

    /// <summary>The most that a shard pauses between rounds of predictions under heavy writes.</summary>
    public TimeSpan LongestRefreshPause { get; init; } = TimeSpan.FromMilliseconds(250);

    /// <summary>Under heavy writes, the time in which every row that waits has its turn.</summary>
    public TimeSpan RefreshCycle { get; init; } = TimeSpan.FromSeconds(75);

    /// <summary>How long an urgent row waits for its turn before it goes first.</summary>
    public TimeSpan UrgentRefreshDelay { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long a shard waits after an asset has failed to answer.</summary>
    public TimeSpan RefreshRetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long a mark outlasts a change, which spares an asset that reports often a write each time.</summary>
    public TimeSpan MarkKept { get; init; } = TimeSpan.FromSeconds(20);

    /// <summary>How long written marks are trusted, and so how long a replaced shard can pass changes on unseen.</summary>
    public TimeSpan MarkLease { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>By then Orleans has dropped any call that timed out.</summary>
    public TimeSpan CallLifetime { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Between a shard's turns at storing some of its pages.</summary>
    public TimeSpan SaveInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Between the ticks of a fleet's upkeep.</summary>
    public TimeSpan UpkeepInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The same while the fleet is idle. A change wakes it sooner, so this only makes up for a message that was lost.</summary>
    public TimeSpan IdleInterval { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>The least time between two scorings of the live model.</summary>
    public TimeSpan ScoringInterval { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>The least time between two counts of the live model's expected failures, each of which may wake a sample of assets.</summary>
    public TimeSpan CountingInterval { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>How long the library must stand still, so that an import is not trained on half way.</summary>
    public TimeSpan QuietPeriod { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>A fleet whose lives never stop ending trains after this long all the same.</summary>
    public TimeSpan LongestTrainingWait { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>A change of less than a tenth of the library waits for this long after the last training. The time at risk is summed as often.</summary>
    public TimeSpan SmallChangeWait { get; init; } = TimeSpan.FromHours(1);

    /// <summary>Between the catalog's calls that keep the fleets awake.</summary>
    public TimeSpan WakeInterval { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Between the reminders that wake the catalog after its silo has died.</summary>
    public TimeSpan ReminderInterval { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>The least time between two sweeps for alerts.</summary>
    public TimeSpan ShortestSweepPause { get; init; } = TimeSpan.FromSeconds(1.5);

    /// <summary>The most that a sweep for alerts waits after the one before.</summary>
    public TimeSpan LongestSweepPause { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>Between two sweeps that take every row. The others take the rows that have changed, or that time brings to a limit.</summary>
    public TimeSpan FullSweepInterval { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>How long a call waits for a sweep or a change, well within the time that Orleans gives it.</summary>
    public TimeSpan LongestAlertWait { get; init; } = TimeSpan.FromSeconds(8);

    /// <summary>How long an asset that sends no readings must stay clear of a rule for its alert to end.</summary>
    public TimeSpan OffDelay { get; init; } = TimeSpan.FromDays(1);

    /// <summary>How long a webhook waits for an answer. A test message must fit in the time that Orleans gives a call.</summary>
    public TimeSpan WebhookTimeout { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>A webhook's pause after a failure. It doubles with each further one.</summary>
    public TimeSpan ShortestWebhookPause { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>The most that a webhook pauses, unless its receiver asks for more.</summary>
    public TimeSpan LongestWebhookPause { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>The most that a receiver can ask for with Retry-After.</summary>
    public TimeSpan LongestRetryAfter { get; init; } = TimeSpan.FromHours(1);

    /// <summary>The least time between two warnings that a webhook fails.</summary>
    public TimeSpan WebhookWarningInterval { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>How long an asset replays for the ranking before it lets its writes have their turn.</summary>
    public TimeSpan ReplayTurn { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>How long it replays for a caller who waits, well within the time that Orleans gives a call.</summary>
    public TimeSpan LongestReplay { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>How long a silo reads less of a library after it has run out of memory.</summary>
    public TimeSpan ShortageKept { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How long a silo holds a model that nothing asks for.</summary>
    public TimeSpan UnusedModelKept { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>How long a failure to load a model stands as the answer.</summary>
    public TimeSpan ModelRetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long stories share a sample of past lives, as a user goes from asset to asset.</summary>
    public TimeSpan SampleKept { get; init; } = TimeSpan.FromMinutes(1);
}
