using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Methods.Survival;

/// <summary>Decides which attributes a model may learn from: those that the definition names, or all but ids, free text and give-aways.</summary>
/// <param name="lives">The library.</param>
/// <param name="byAge">Its law with no attributes.</param>
internal sealed class AttributeScreen(IReadOnlyList<Life> lives, CensoredWeibull byAge)
{
    private const int LeastCases = 5;

    /// <summary>A text with more values than this, which is also half the assets that have one, names them rather than groups them.</summary>
    private const int MostFreelyRepeated = 20;

    /// <summary>The share of the failed assets that a give-away may get wrong.</summary>
    private const double MostErrors = 0.1;

    /// <summary>Each asset that has failed, and each that has not and still runs. Where none runs, those that were removed.</summary>
    private readonly List<Outcome> outcomes = Outcomes(lives, byAge);

    public static List<string> Names(IEnumerable<Life> lives) =>
        [.. lives.Select(life => life.Attributes).Distinct().SelectMany(map => map.Keys).Distinct().Where(name => name.Length > 0).Order(StringComparer.Ordinal)];

    /// <summary>Why to leave the attribute out, as the rest of a sentence, or null.</summary>
    public string? Objection(AttributeScale scale)
    {
        var texts = lives.DistinctBy(life => (life.Id.Asset, life.Id.Imported))
            .Select(life => AttributeScale.TextOf(scale.Name, life.Covariates)).OfType<string>().ToList();
        return scale.Levels.Length > 0 && texts.Distinct().Count() > Math.Max(MostFreelyRepeated, texts.Count / 2) ? "it is an id or free text"
            : TellsWhoFailed(scale) ? "it gives away which assets failed"
            : scale.Knots.Length > 0 && TellsWhen(scale) ? "it gives away the age at failure"
            : null;
    }

    private static List<Outcome> Outcomes(IReadOnlyList<Life> lives, CensoredWeibull byAge)
    {
        var anyRuns = lives.Any(life => life.IsRunning);
        return
        [
            .. from life in lives
               group life by (life.Id.Asset, life.Id.Imported) into asset
               let failed = asset.Any(life => life.Failed)
               where failed || !anyRuns || asset.Any(life => life.IsRunning)
               select new Outcome(
                   asset.First(), failed, asset.Sum(life => life.Weight * (byAge.CumulativeHazard(life.End) - byAge.CumulativeHazard(life.Entry)))),
        ];
    }

    /// <summary>
    /// Some values, or the lack of one, mark nearly all failed assets and hardly any other, and age does not explain it. Or they mark a
    /// good part of the failed ones and no other, at several times the failures that their ages would give.
    /// </summary>
    private bool TellsWhoFailed(AttributeScale scale)
    {
        var (failed, sound) = (outcomes.Where(one => one.Failed).Sum(one => one.Weight), outcomes.Where(one => !one.Failed).Sum(one => one.Weight));
        bool Marks(IEnumerable<Outcome> some)
        {
            var (hits, others, expected) = some.Aggregate(
                (Hits: 0.0, Others: 0.0, Expected: 0.0),
                (sum, one) => (sum.Hits + (one.Failed ? one.Weight : 0), sum.Others + (one.Failed ? 0 : one.Weight), sum.Expected + one.Expected));
            var expectedOfRest = outcomes.Sum(one => one.Expected) - expected;
            return (others + failed - hits <= MostErrors * Math.Min(failed, sound) && expectedOfRest > 3 + (3 * (failed - hits)))
                || (hits >= Math.Max(LeastCases, failed / 5) && others <= hits / 50 && hits > 4 * expected);
        }

        return Math.Min(failed, sound) >= 3 && Suspects(scale).Any(Marks);
    }

    /// <summary>The assets with no value, and those with values that mostly failed or that lie beyond all but a few sound assets.</summary>
    private IEnumerable<IEnumerable<Outcome>> Suspects(AttributeScale scale)
    {
        var byPlace = outcomes.ToLookup(one => scale.Place(one.Life.Covariates).Column);
        yield return byPlace[scale.Count];
        yield return byPlace.Where(level => level.Key < scale.Count).SelectMany(level => level);
        yield return byPlace.Where(level => level.Count() > 1 && level.Count(one => one.Failed) > 0.8 * level.Count()).SelectMany(level => level);
        foreach (var sign in scale.Knots.Length > 0 ? [1, -1] : Array.Empty<int>())
        {
            double Value(Outcome one) => sign * AttributeScale.Number(AttributeScale.TextOf(scale.Name, one.Life.Covariates));
            var limit = outcomes.Where(one => !one.Failed).Select(Value).Where(double.IsFinite).OrderDescending()
                .ElementAtOrDefault(outcomes.Count(one => one.Failed) / 50);
            yield return outcomes.Where(one => Value(one) > limit);
        }
    }

    private bool TellsWhen(AttributeScale scale)
    {
        var failures = lives.Where(life => life.Failed)
            .Select(life => (life.End, Value: AttributeScale.Number(AttributeScale.TextOf(scale.Name, life.Covariates))))
            .Where(life => double.IsFinite(life.Value))
            .ToList();
        return failures.Count >= 2 * LeastCases && Correlation.Spearman(failures.Select(life => life.End), failures.Select(life => life.Value)) > 0.99;
    }

    private sealed record Outcome(Life Life, bool Failed, double Expected)
    {
        public double Weight => Life.Weight;
    }
}
