namespace Fleet.Prognostics.Methods.Wiener;

/// <summary>A life's readings on the scale of a <see cref="WearClock"/>. Ages are in typical lives.</summary>
/// <param name="Ages">Of the readings.</param>
/// <param name="Progress">What each showed.</param>
/// <param name="End">The age at the end of its <see cref="RisingPath"/>.</param>
/// <param name="Reached">The progress there, which is 1 where it failed.</param>
internal sealed record ProgressPath(double[] Ages, double[] Progress, double End, double Reached)
{
    /// <summary>How far each reading lies off the line between those so many readings before and after it.</summary>
    public IEnumerable<Departure> Departures(int lag) =>
        from middle in Enumerable.Range(lag, Math.Max(Ages.Length - (2 * lag), 0))
        let time = Ages[middle + lag] - Ages[middle - lag]
        let share = (Ages[middle] - Ages[middle - lag]) / time
        let expected = double.Lerp(Progress[middle - lag], Progress[middle + lag], share)
        select new Departure(expected, Math.Pow(Progress[middle] - expected, 2), 1 + (share * share) + ((1 - share) * (1 - share)), share * (1 - share) * time);

    /// <summary>Whatever the pace, the expected square is the noise and the diffusion, each times its factor.</summary>
    internal readonly record struct Departure(double Progress, double Square, double PerNoise, double PerDiffusion);
}
