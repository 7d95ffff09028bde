using Fleet.Contracts;

namespace Fleet.Gateway.Planning;

/// <summary>The memory that an answer about a whole fleet may take. A question that needs more is refused before it has taken that.</summary>
/// <param name="Bytes">By default three eighths of the heap, which leaves room for the index and a training in the same process.</param>
internal sealed record AnswerRoom(long Bytes)
{
    // Measured, with some to spare: for an asset or component that gets an answer, for another in service, and for a life of life data.
    private const int AnsweredBytes = 2500;
    private const int OtherBytes = 450;
    private const int LifeBytes = 800;

    public static AnswerRoom Default { get; } = new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8 * 3);

    /// <summary>Whether an answer about this fleet may take so much that no other such answer should be worked on beside it.</summary>
    public bool IsLarge(FleetView fleet, IndexCounts counts) => (RunningIn(fleet, counts) * AnsweredBytes) + (counts.Lives * LifeBytes) > Bytes / 4;

    public void DemandForProspects(long answered, long others) =>
        Demand((answered * AnsweredBytes) + (others * OtherBytes), "Choose fewer assets with where, or give the server more memory.");

    public void DemandForLifeData(FleetView fleet, IndexCounts counts) =>
        Demand((RunningIn(fleet, counts) + counts.Lives) * LifeBytes, "Give the server more memory, or export the fleet and analyse its files.");

    private static long RunningIn(FleetView fleet, IndexCounts counts) => counts.Running * Math.Max(1, fleet.Live?.Components?.Length ?? 1);

    private void Demand(long needed, string remedy)
    {
        if (needed > Bytes)
        {
            throw new RefusalException(Refusal.Precondition, FormattableString.Invariant(
                $"This needs more than the {Bytes >> 20:N0} MiB that the server has for one answer. {remedy}"));
        }
    }
}
