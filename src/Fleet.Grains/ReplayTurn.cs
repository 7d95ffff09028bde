namespace Fleet.Grains;

/// <summary>The time for which one call may replay. A replay that needs longer keeps what it has done, and goes on in the next call.</summary>
/// <param name="Time">The clock.</param>
/// <param name="Begun">Its timestamp at the start.</param>
/// <param name="Length">How long it lasts.</param>
/// <param name="IsAwaited">Whether a caller waits for the answer, and not only the ranking.</param>
internal readonly record struct ReplayTurn(TimeProvider Time, long Begun, TimeSpan Length, bool IsAwaited)
{
    /// <summary>Is cancelled when the turn ends.</summary>
    public CancellationTokenSource NewCancellation() => new(TimeSpan.FromTicks(Math.Max(1, (Length - Time.GetElapsedTime(Begun)).Ticks)), Time);
}
