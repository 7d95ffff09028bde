using Fleet.Prognostics.Numerics;

namespace Fleet.Prognostics.Evaluation;

/// <summary>A library divided by whole lives.</summary>
internal sealed record Fold(IReadOnlyList<Life> Training, IReadOnlyList<Life> HeldOut)
{
    public const int UsualCount = 4;

    private int Failures => HeldOut.Count(life => life.Failed);

    /// <summary>
    /// Deals the lives out in the library's one order, failures first so that each fold gets its share of them. There are no
    /// more folds than failures.
    /// </summary>
    public static IReadOnlyList<Fold> Split(IEnumerable<Life> library, int count)
    {
        var lives = library.OrderByDescending(life => life.Failed).ThenBy(life => life.Id, LifeId.Order).ToList();
        count = Math.Min(count, lives.Count(life => life.Failed));
        return
        [
            .. Enumerable.Range(0, count).Select(fold => new Fold(
                [.. lives.Where((_, index) => index % count != fold)],
                [.. lives.Where((_, index) => index % count == fold)])),
        ];
    }

    /// <summary>
    /// The first folds that together hold out so many failures. One that holds out more, or very many lives, is thinned.
    /// </summary>
    public static IReadOnlyList<Fold> Enough(IReadOnlyList<Fold> folds, int failures)
    {
        var taken = new List<Fold>();
        foreach (var fold in folds.TakeWhile(_ => taken.Sum(one => one.Failures) < failures))
        {
            var kept = (int)Math.Min(2L * failures * fold.HeldOut.Count / fold.Failures, 10 * failures);
            taken.Add(fold with { HeldOut = Thinning.Evenly(fold.HeldOut, kept) });
        }

        return taken;
    }
}
