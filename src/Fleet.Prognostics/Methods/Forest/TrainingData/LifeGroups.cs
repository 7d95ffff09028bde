using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Methods.Forest.TrainingData;

/// <summary>
/// Deals the lives into groups, each with its share of short, long and removed ones. Every tree and network is blind to one
/// group, whose lives then show how well it does on what it has not seen.
/// </summary>
internal sealed class LifeGroups
{
    private const int Most = 6;

    private readonly int[] groupOfLife;

    public LifeGroups(IReadOnlyList<PreparedLife> lives)
    {
        Count = Math.Min(Most, lives.Count(life => life.Failed));
        groupOfLife = new int[lives.Count];
        var ranked = lives.Index().OrderByDescending(life => life.Item.Failed).ThenBy(life => life.Item.End);
        foreach (var (rank, life) in ranked.Index())
        {
            groupOfLife[life.Index] = rank % Count;
        }
    }

    public int Count { get; }

    /// <summary>With one failure there is one group, and nothing can be held out.</summary>
    public bool Sees(int member, int life) => Count == 1 || member % Count != groupOfLife[life];

    /// <summary>For each group, the positions of the examples that its members learn from: all, where it would be none.</summary>
    public int[][] SeenExamples(Example[] examples) =>
    [
        .. from member in Enumerable.Range(0, Count)
           let all = Enumerable.Range(0, examples.Length)
           let seen = all.Where(example => Sees(member, examples[example].Life)).ToArray()
           select seen.Length > 0 ? seen : [.. all],
    ];
}
