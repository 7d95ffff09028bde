namespace Fleet.Prognostics.Methods.Matching;

/// <summary>The window of a reference that is nearest to an asset's.</summary>
/// <param name="Life">The reference.</param>
/// <param name="Distance">The sum of the costs over a window's readings, on the papers' scale.</param>
/// <param name="Age">The reference's age at the point that stands for the asset's present.</param>
/// <param name="Rul">How long it went on from there.</param>
/// <param name="Failed">False where it was removed, and so would have gone on for longer.</param>
internal readonly record struct Neighbour(LifeId Life, double Distance, double Age, double Rul, bool Failed)
{
    /// <summary>At most so many of the nearest, in rising order of remaining life. Null where there are none.</summary>
    public static Neighbour[]? Nearest(List<Neighbour> neighbours, int most) => neighbours.Count == 0
        ? null
        : [.. neighbours.OrderBy(neighbour => neighbour.Distance).Take(most).OrderBy(neighbour => neighbour.Rul)];
}
