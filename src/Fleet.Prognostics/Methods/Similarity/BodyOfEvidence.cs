using Fleet.Prognostics.Methods.Matching;

namespace Fleet.Prognostics.Methods.Similarity;

/// <summary>What the references say of one asset at one moment.</summary>
/// <param name="Neighbours">In rising order of remaining life.</param>
/// <param name="Shares">Each one's share of all the similarity.</param>
/// <param name="Weighted">The lives weighted by similarity. Their mean is Paper IV's eq. 4.</param>
/// <param name="Masses">The lives weighted by belief. Their mean is the pignistic one of eq. 11.</param>
/// <param name="Unfamiliar">Whether even the nearest is farther than any held-out life was from its own.</param>
internal sealed record BodyOfEvidence(
    Neighbour[] Neighbours, double[] Shares, WeightedLives Weighted, WeightedLives Masses, bool Unfamiliar)
{
    /// <summary>The belief that the remaining life is at least this long.</summary>
    public double Belief(double life) => life <= 0 ? 1 : MassFrom(life);

    /// <summary>The plausibility that the remaining life is at least this long.</summary>
    public double Plausibility(double life) => MassFrom(life) + (life <= Masses.Frame ? Masses.Ignorance : 0);

    /// <summary>The longest life that is believed with at least 1 - risk. Zero is a statement of ignorance.</summary>
    public double BeliefBound(double risk) => Masses.Lives.LastOrDefault(life => Belief(life) >= 1 - risk);

    private double MassFrom(double life) => Masses.Weights.Where((_, index) => Masses.Lives[index] >= life).Sum();
}
