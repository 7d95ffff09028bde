using Fleet.Grains.Manifests;
using Fleet.Prognostics;

namespace Fleet.Grains.Trainings;

/// <summary>Lives with their readings. They have their share of the silo's memory until this is disposed.</summary>
/// <param name="Lives">In the order in which they were asked for.</param>
/// <param name="IsSample">Whether there was no room for some.</param>
/// <param name="Stride">Each has one reading in so many.</param>
/// <param name="Lease">Of the share.</param>
/// <param name="Silo">Whose memory it is.</param>
internal sealed record LeasedLives(List<Life> Lives, bool IsSample, int Stride, IDisposable? Lease, SiloServices Silo) : IDisposable
{
    /// <summary>For a model that has learned from them.</summary>
    public string[] Notes => Stride == 1 ? [] :
    [
        FormattableString.Invariant($"The lives are too long for the server's memory, so it learned from one reading in {Stride}. ")
            + "Give the server more memory to learn from all.",
    ];

    /// <summary>Runs a job on them in its turn. One that runs out of memory fails, and gets less to read when it is tried again.</summary>
    public async Task<T> UseAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        try
        {
            return await Silo.Limiter.TrainAsync(work, cancellation);
        }
        catch (Exception error) when (HeapBudget.IsShortage(error))
        {
            Silo.Store.Budget.HalveRoomForLives(Silo.Now, Silo.Timing.ShortageKept);
            throw;
        }
    }

    public void Dispose() => Lease?.Dispose();
}
