namespace Fleet.Prognostics.Methods.Trends;

/// <summary>A law, its share of belief, and its fit to the path.</summary>
internal sealed record WeighedLaw(GrowthLaw Law, double Weight, Projection Line);

/// <summary>Weighs the competing laws by how well each explains an asset's readings.</summary>
internal static class LawPosterior
{
    private const int MostPoints = 40;

    /// <summary>
    /// No law is exactly true and real errors are correlated, so a path never counts for more points than this.
    /// </summary>
    private const double MostIndependentPoints = 24;

    /// <summary>The posterior of each candidate, in their order, and then of the laws through the origin.</summary>
    public static WeighedLaw[] Weigh(WearPath path, TrendSettings settings, double[] prior)
    {
        var coarse = path.Coarsened(MostPoints);
        var laws = settings.Candidates(path);
        var fits = Array.ConvertAll(laws, law => DriftFit.Of(coarse, law));
        var best = fits.Max(fit => fit.LogLikelihood);
        var temper = Math.Min(1, MostIndependentPoints / coarse.Count);
        var weights = fits.Select((fit, law) => prior[law] * Math.Exp(temper * (fit.LogLikelihood - best))).ToArray();
        var fromOrigin = prior.Length > laws.Length ? ParisFromOrigin.Weigh(path, settings.Exponent, prior[^1]) : [];
        var scale = Math.Max(1 - fromOrigin.Sum(law => law.Weight), 0) / weights.Sum();
        return [.. laws.Select((law, index) => new WeighedLaw(law, scale * weights[index], fits[index].Line)), .. fromOrigin];
    }

    /// <summary>
    /// The belief that whole lives leave for the next one: their mean posterior, with a quarter of a life of doubt.
    /// </summary>
    public static double[] Learn(IReadOnlyList<WearPath> lives, TrendSettings settings)
    {
        const double Doubt = 0.25;
        var prior = settings.Prior;
        var posteriors = lives
            .Select(life => Weigh(life, settings, prior))
            .Where(laws => double.IsFinite(laws[0].Weight))
            .ToList();
        var total = Doubt + posteriors.Count;
        double Belief(WeighedLaw[] laws, int law) => laws.Skip(law).Take(law < prior.Length - 1 ? 1 : laws.Length).Sum(one => one.Weight);
        return [.. prior.Select((share, law) => ((Doubt * share) + posteriors.Sum(laws => Belief(laws, law))) / total)];
    }

    /// <summary>The degrees of freedom of the errors that <see cref="Weigh"/> finds.</summary>
    public static double Freedom(WearPath path) => Math.Min(path.Count, MostIndependentPoints) - 2;
}
