using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Files;

/// <summary>What became of the rows of some files. The five counts add up to the rows.</summary>
internal sealed class Tally
{
    public const string Remedy = "Mend the cause above. 'fleet inspect' shows how the files are understood.";

    private const int MostNamed = 10;

    private readonly List<(Place Place, string Cause)> rejections = [];

    public long Read { get; set; }

    public long Repeated { get; set; }

    public long AfterFailure { get; set; }

    /// <summary>The rows of logs that are no events, and those that resampling sums up in the reading of another.</summary>
    public long Ignored { get; set; }

    public long Rejected { get; private set; }

    /// <summary>Those of the rejected rows that the files alone may not show to be wrong.</summary>
    public long RejectedByServer { get; private set; }

    public long Rows => Read + Repeated + AfterFailure + Ignored + Rejected;

    /// <summary>The first few rejected rows.</summary>
    public IReadOnlyList<(Place Place, string Cause)> Rejections => rejections;

    /// <summary>A few bad rows cost only themselves. Many mean that the files are misread: all, or more than a quarter of many. Null otherwise.</summary>
    public string? Refusal => Rejected > 0 && (Rejected == Rows || (Rejected > MostNamed && 4 * Rejected > Rows))
        ? $"{Rejected:N0} of {Wording.Count(Rows, "row")} were rejected, too many to trust the rest."
        : null;

    public static Tally Sum(IEnumerable<Tally> parts)
    {
        var sum = new Tally();
        foreach (var part in parts)
        {
            sum.Read += part.Read;
            sum.Repeated += part.Repeated;
            sum.AfterFailure += part.AfterFailure;
            sum.Ignored += part.Ignored;
            sum.Rejected += part.Rejected;
            sum.RejectedByServer += part.RejectedByServer;
            sum.rejections.AddRange(part.rejections.Take(MostNamed - sum.rejections.Count));
        }

        return sum;
    }

    /// <summary>Counts a row as read or repeated. A conflict is not counted and gives false, as it must be rejected.</summary>
    public bool Count(MergeOutcome outcome)
    {
        Read += outcome == MergeOutcome.Stored ? 1 : 0;
        Repeated += outcome == MergeOutcome.Repeated ? 1 : 0;
        return outcome != MergeOutcome.Conflict;
    }

    /// <param name="place">The row's.</param>
    /// <param name="cause">A sentence.</param>
    /// <param name="rows">For how many rows it stands.</param>
    public void Reject(Place place, string cause, long rows = 1)
    {
        Rejected += rows;
        if (rejections.Count < MostNamed)
        {
            rejections.Add((place, cause));
        }
    }

    /// <inheritdoc cref="Reject(Place, string, long)"/>
    public void RejectByServer(Place place, string cause, long rows = 1)
    {
        RejectedByServer += rows;
        Reject(place, cause, rows);
    }

    /// <summary>Rejects rows that were counted as read. An estimate may have found more than there are.</summary>
    public void Reject(Tally found)
    {
        var rows = Math.Min(Read, found.Rejected);
        (Read, Rejected) = (Read - rows, Rejected + rows);
        RejectedByServer += Math.Min(rows, found.RejectedByServer);
        rejections.AddRange(found.rejections.Take(MostNamed - rejections.Count));
    }

    /// <exception cref="FleetException">There is a <see cref="Refusal"/>.</exception>
    public void DemandMostRead()
    {
        if (Refusal is { } refusal)
        {
            throw new FleetException($"{refusal} {Remedy}");
        }
    }

    /// <summary>The counts in a sentence, and a sentence for each of the first rejected rows.</summary>
    public IEnumerable<string> Describe(string subject)
    {
        yield return $"{subject}: {Wording.Count(Rows, "row")}: {Read:N0} read, {Repeated:N0} repeated, {Rejected:N0} rejected"
            + (Ignored > 0 ? $", {Ignored:N0} ignored" : "")
            + (AfterFailure > 0 ? $", {AfterFailure:N0} left out as they follow a failure." : ".");
        foreach (var (place, cause) in rejections)
        {
            yield return $"Rejected {place}: {cause}";
        }

        if (Rejected > rejections.Count)
        {
            const string Again = "Mend those above and import again, which names the next ones and stores nothing twice.";
            yield return $"{Rejected - rejections.Count:N0} more were rejected. " + (
                RejectedByServer == 0 ? "'fleet inspect --rejected' lists them all."
                : RejectedByServer == Rejected ? Again
                : $"'fleet inspect --rejected' lists the rows that are wrong in the files, but none that only the server rejects. {Again}");
        }
    }
}
