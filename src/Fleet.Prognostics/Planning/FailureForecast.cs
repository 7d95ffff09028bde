using Fleet.Prognostics.Numerics;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Planning;

/// <summary>An uncertain number of failures.</summary>
/// <param name="Expected">The mean.</param>
/// <param name="Repeats">The part of the mean that is failures after the first.</param>
/// <param name="Draws">The number in each simulated future, in rising order.</param>
internal sealed record FailureCount(double Expected, double Repeats, int[] Draws)
{
    /// <summary>The least number that is not exceeded with this probability.</summary>
    public int Quantile(double probability) => Draws[Math.Min((int)(probability * Draws.Length), Draws.Length - 1)];
}

/// <summary>
/// The failures in each period if nothing is replaced before it fails. The mean of first failures is exact. Their spread, and
/// the failures that follow, come from simulated futures with a fixed seed.
/// </summary>
/// <remarks>
/// Assets share the error of their model. In each future, a life ends at the quantile Φ(√ρ z + √(1 - ρ) ε) of its own
/// distribution, with one normal z for its population and one ε for the life. That leaves every asset's probabilities as they are.
/// </remarks>
internal sealed class FailureForecast
{
    public const int MostRepeats = 500_000;

    private const double LivesToDraw = 2e7;
    private const int FewestDraws = 400;
    private const int MostDraws = 20_000;
    private const int AssetsForCorrelation = 1000;
    private const double LeastLogVariance = 0.01;

    /// <summary>The mean of φ(z) / (1 - Φ(z)) for a normal z: how far a change of 1 in √ρ z moves the log of a long count of repairs.</summary>
    private const double RepairsPerScore = 0.9032;

    private readonly Periods periods;
    private readonly Random random = Seeds.Stream(1);
    private readonly double[] sharedScores;
    private readonly double[] firstFailures;
    private readonly long[] repeats;
    private readonly int[][] counts;

    private FailureForecast(Periods periods, int draws)
    {
        (this.periods, sharedScores) = (periods, new double[draws]);
        (firstFailures, repeats) = (new double[periods.Count], new long[periods.Count]);
        counts = [.. Enumerable.Range(0, periods.Count).Select(_ => new int[draws])];
    }

    /// <summary>For each period, the failures of all populations in it, and those from now to its end.</summary>
    public List<(FailureCount Own, FailureCount Cumulative)> ByPeriod { get; } = [];

    /// <summary>For each population, its failures in all periods.</summary>
    public List<FailureCount> ByPopulation { get; } = [];

    /// <summary>
    /// The ρ that gives the sum of first failures the doubt which the law has about it. A change of 1 in the log of every hazard moves
    /// that sum by Σ S H, and a change of 1 in √ρ z moves it by Σ φ(Φ⁻¹(S)). No model is taken as better than one from 100 failures,
    /// and one that has seen none counts as from 9.
    /// </summary>
    public static double Correlation(IReadOnlyList<Prospect> assets, Periods periods, LifeLaw? law)
    {
        var sample = Thinning.Evenly(assets, AssetsForCorrelation);
        var survivals = sample.Select(asset => 1 - asset.Remaining.Cumulative(periods.Span * asset.Pace)).Where(chance => chance is > 0 and < 1).ToList();
        if (law?.Weibull is not { } weibull || survivals.Count == 0)
        {
            return 1.0 / (Math.Min(law?.Failures ?? 9, 99) + 1);
        }

        var variance = LeastLogVariance + weibull.LogVariance([.. sample.Select(asset => (asset.Age, asset.Age + (periods.Span * asset.Pace)))]);
        var ratio = survivals.Sum(chance => -chance * Math.Log(chance)) / survivals.Sum(chance => Normal.PDF(0, 1, Score(chance)));
        ratio = law.IsRepaired ? Math.Min(ratio, 1 / RepairsPerScore) : ratio;
        return variance * ratio * ratio is var odds and > 0 and < 1 ? odds / (1 + odds) : 0.5;
    }

    /// <exception cref="FleetException">The periods cover too many lives.</exception>
    public static FailureForecast Make(IReadOnlyList<Population> populations, Periods periods, CancellationToken cancellation, int mostDraws = MostDraws)
    {
        var renewals = populations.Sum(one => one.Assets.Sum(asset => one.Law?.FailuresIn(asset.Age, periods.Span * asset.Pace) ?? 0));
        if (!(renewals <= MostRepeats))
        {
            throw new FleetException(FormattableString.Invariant(
                $"A forecast may cover {MostRepeats:N0} mean lives, over all assets. Ask for fewer or shorter periods."));
        }

        var draws = (int)Math.Clamp(LivesToDraw / (populations.Sum(one => one.Assets.Count) + renewals), FewestDraws, mostDraws);
        var forecast = new FailureForecast(periods, draws);
        foreach (var population in populations)
        {
            forecast.Add(population, cancellation);
        }

        forecast.Summarize();
        return forecast;
    }

    private static double Score(double probability) => Normal.InvCDF(0, 1, probability);

    private void Add(Population population, CancellationToken cancellation)
    {
        var draws = sharedScores.Length;
        for (var draw = 0; draw < draws; draw++)
        {
            sharedScores[draw] = Math.Sqrt(population.Correlation) * Score((draw + 0.5) / draws);
        }

        // Each model errs by itself.
        if (ByPopulation.Count > 0)
        {
            random.Shuffle(sharedScores);
        }

        var (ends, ownScores, totals) = (new Replacement[periods.Count + 1], new double[draws], new int[draws]);
        var (first, earlierRepeats) = (0.0, repeats.Sum());
        foreach (var asset in population.Assets)
        {
            asset.Sample(periods.Length, ends);
            for (var period = 0; period < periods.Count; period++)
            {
                firstFailures[period] += ends[period + 1].Probability - ends[period].Probability;
            }

            first += ends[^1].Probability;
            Simulate(asset, population, ends[^1].Probability, ownScores, totals, cancellation);
        }

        var again = (double)(repeats.Sum() - earlierRepeats) / draws;
        ByPopulation.Add(new(first + again, again, [.. totals.Order()]));
    }

    private void Simulate(Prospect asset, Population population, double failing, double[] ownScores, int[] totals, CancellationToken cancellation)
    {
        if (failing <= 0)
        {
            return;
        }

        var (length, surviving, ownWeight) = (periods.Length * asset.Pace, Score(Math.Min(failing, 1)), Math.Sqrt(1 - population.Correlation));
        double NextLevel(int draw) => Normal.CDF(0, 1, Normal.Sample(random, sharedScores[draw], ownWeight));
        Normal.Samples(random, ownScores, 0, ownWeight);
        for (var draw = 0; draw < ownScores.Length; draw++)
        {
            if (sharedScores[draw] + ownScores[draw] is var score && score <= surviving)
            {
                cancellation.ThrowIfCancellationRequested();

                // An idle asset can only have failed already, and then does not fail again.
                var time = asset.IsIdle ? 0 : asset.Remaining.Quantile(Normal.CDF(0, 1, score)) / length;
                counts[PeriodOf(time)][draw]++;
                totals[draw]++;
                while (!asset.IsIdle && population.Law is { } law
                    && (time += law.NextSpell(asset.Age + (time * length), NextLevel(draw)) / length) <= periods.Count)
                {
                    counts[PeriodOf(time)][draw]++;
                    totals[draw]++;
                    repeats[PeriodOf(time)]++;
                }
            }
        }
    }

    private int PeriodOf(double time) => Math.Clamp((int)Math.Ceiling(time) - 1, 0, periods.Count - 1);

    private void Summarize()
    {
        var totals = new int[sharedScores.Length];
        var (expected, repeated) = (0.0, 0.0);
        for (var period = 0; period < periods.Count; period++)
        {
            var again = (double)repeats[period] / totals.Length;
            var own = new FailureCount(firstFailures[period] + again, again, [.. counts[period].Order()]);
            totals = [.. totals.Zip(counts[period], (total, count) => total + count)];
            (expected, repeated) = (expected + own.Expected, repeated + again);
            ByPeriod.Add((own, new(expected, repeated, [.. totals.Order()])));
        }
    }
}
