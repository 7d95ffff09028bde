namespace Fleet.Prognostics.Numerics;

/// <summary>Bounds work by a count.</summary>
internal static class Thinning
{
    /// <summary>At most so many of the items, evenly spread, in their order and starting with the first.</summary>
    public static T[] Evenly<T>(IReadOnlyList<T> items, int most) =>
        items.Count <= most
            ? [.. items]
            : [.. Enumerable.Range(0, most).Select(index => items[(int)((long)index * items.Count / most)])];
}
