namespace Fleet.Prognostics.Evaluation;

/// <summary>
/// A proper score that allows for censoring: minus the log likelihood of what a life then did, under a forecast's mean hazard in each of
/// some stretches ahead. A survivor counts for as long as it was watched. Less is better.
/// </summary>
/// <param name="reach">Where the last stretch ends. Each is twice as long as the one before.</param>
internal sealed class LogScore(double reach)
{
    /// <summary>Every forecast is mixed with so much of a steady hazard, so that one surprise cannot outweigh all else.</summary>
    private const double Doubt = 1e-3;

    /// <summary>Where the stretches end.</summary>
    public double[] Ends { get; } = [reach / 16, reach / 8, reach / 4, reach / 2, reach];

    /// <summary>It looks twice as far ahead as the usual window.</summary>
    public static LogScore For(FleetDefinition definition, IEnumerable<Life> library) => new(2 * Window.Exact(definition, library));

    public double Of(ScoredPrognosis one) => Of(Array.ConvertAll(Ends, one.Survival), one.End - one.Asked, one.Failed);

    /// <summary>Σ H × (share of the stretch survived), less log H of the stretch in which it failed, where H is a stretch's cumulative hazard.</summary>
    /// <param name="survivals">The forecast's, at the <see cref="Ends"/>.</param>
    /// <param name="lasted">How long the life is known to have gone on.</param>
    /// <param name="failed">Whether it then failed.</param>
    public double Of(ReadOnlySpan<double> survivals, double lasted, bool failed)
    {
        var (score, start, before) = (0.0, 0.0, 1.0);
        for (var stretch = 0; stretch < Ends.Length && (stretch == 0 || lasted > start); stretch++)
        {
            var after = double.Lerp(survivals[stretch], 1 - (Ends[stretch] / reach / 2), Doubt);
            var hazard = Math.Max(Math.Log(before / after), 1e-9);
            score += hazard * Math.Min((lasted - start) / (Ends[stretch] - start), 1);
            score -= failed && lasted <= Ends[stretch] ? Math.Log(hazard) : 0;
            (start, before) = (Ends[stretch], after);
        }

        return score;
    }

    /// <summary>The weighted mean over some prognoses, of which there is at least one.</summary>
    public double Mean(IReadOnlyList<ScoredPrognosis> scored) => scored.Sum(one => one.Weight * Of(one)) / scored.Sum(one => one.Weight);
}
