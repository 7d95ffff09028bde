using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Files;

/// <summary>What became of the rows of some files. The five counts add up to the rows.</summary>
internal sealed class Tally
{
    private const int MostNamed = 10;

    private readonly List<(Place Place, string Cause)> rejections = [];

    public long Read { get; set; }

    public long Repeated { get; set; }

    public long AfterFailure { get; set; }

    /// <summary>The rows of logs that are no events.</summary>
    public long Ignored { get; set; }

    public long Rejected { get; private set; }

    public long Rows => Read + Repeated + AfterFailure + Ignored + Rejected;

    /// <summary>The first few rejected rows.</summary>
    public IReadOnlyList<(Place Place, string Cause)> Rejections => rejections;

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

    public void Reject(Place place, string cause)
    {
        if (Rejected++ < MostNamed)
        {
            rejections.Add((place, cause));
        }
    }

    /// <summary>
    /// A few bad rows cost only themselves. Many mean that the files are misread, and that the rest would mislead.
    /// </summary>
    /// <exception cref="FleetException">Every row was rejected, or more than a quarter of many.</exception>
    public void DemandMostRead()
    {
        if (Rejected > 0 && (Rejected == Rows || (Rejected > MostNamed && 4 * Rejected > Rows)))
        {
            throw new FleetException(
                $"{Rejected:N0} of {Wording.Count(Rows, "row")} were rejected, too many to trust the rest. "
                + "Mend the cause above. 'fleet inspect' shows how the files are understood.");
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

        if (Rejected > MostNamed)
        {
            yield return $"{Rejected - MostNamed:N0} more were rejected. 'fleet inspect --rejected' lists them all.";
        }
    }
}
