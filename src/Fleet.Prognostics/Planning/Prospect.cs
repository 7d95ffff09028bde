namespace Fleet.Prognostics.Planning;

/// <summary>
/// A running asset as decisions see it. It is taken as working now, so any chance that it has failed already falls due at
/// once. Choices are weighed as if a replacement now avoided that cost, which puts such an asset first.
/// </summary>
/// <param name="Age">The life that it has used until now.</param>
/// <param name="Remaining">Counted from now, and not cut at a horizon.</param>
/// <param name="Pace">How much of its own time passes in one unit of the periods' length.</param>
/// <param name="Known">How far from now its prognosis reaches.</param>
internal sealed record Prospect(double Age, RulDistribution Remaining, double Pace = 1, double Known = double.PositiveInfinity)
{
    /// <summary>A life that reaches the horizon survives it, also after the rounding of period times count.</summary>
    private const double JustAfter = 1 + 1e-9;

    /// <summary>
    /// The greatest chance of failure that is counted. It is below 1 where nothing says when the survivors of the horizon fail.
    /// </summary>
    public double Ceiling { get; private init; } = 1;

    /// <summary>The time of the periods within which one in ten such assets fails. It orders those that are due together.</summary>
    public double EarlyFailure => IsIdle ? double.PositiveInfinity : Remaining.Quantile(0.1) / Pace;

    /// <summary>Whether none of its time passes in the periods.</summary>
    public bool IsIdle => Pace == 0;

    /// <summary>The chance that it has failed already.</summary>
    public double Overdue => Math.Min(Remaining.Cumulative(0), Ceiling);

    /// <summary>From a prognosis that was made a while ago.</summary>
    /// <param name="failures">Its cumulative distribution, without the lives that survive the horizon.</param>
    /// <param name="horizon">Where it ends. The survivors go on by age alone, and with no law of life count no failure.</param>
    /// <param name="age">The age when it was made.</param>
    /// <param name="silence">The time since then, which is no proof that the asset still works.</param>
    /// <param name="law">How long a life lasts.</param>
    public static Prospect Of(
        IEnumerable<(double Time, double Probability)> failures, double? horizon, double age, double silence, LifeLaw? law)
    {
        var points = failures.ToList();
        var failing = points[^1].Probability;
        var (known, ceiling) = (double.PositiveInfinity, 1.0);
        if (horizon is { } end && failing < 1)
        {
            (known, ceiling) = (end * JustAfter, law is null ? failing : 1);
            points.Add((known, failing));
            points.AddRange(
                (law?.After(age + end) ?? []).Select(point => (known + point.Time, double.Lerp(failing, 1, point.Probability))));
        }

        var whole = new Prospect(age, ToDistribution(points), Known: known) { Ceiling = ceiling };
        return silence == 0 ? whole : whole.After(silence);
    }

    /// <inheritdoc cref="Of(IEnumerable{ValueTuple{double, double}}, double?, double, double, LifeLaw?)"/>
    public static Prospect Of(RulDistribution distribution, double age, double silence, LifeLaw? law)
    {
        var points = distribution.Times.ToArray().Zip(distribution.Probabilities.ToArray());
        return Of(points.SkipLast(distribution.Horizon is null ? 0 : 1), distribution.Horizon, age, silence, law);
    }

    /// <summary>Fills in the replacements at 0, at one period's length, at two, and so on.</summary>
    public void Sample(double periodLength, Span<Replacement> replacements)
    {
        var walk = new Walk(Remaining, Ceiling);
        replacements[0] = Replacement.Now;
        for (var period = 1; period < replacements.Length; period++)
        {
            replacements[period] = walk.To(period * periodLength * Pace);
        }
    }

    /// <summary>
    /// The replacement of least net cost, at or after a time. Between two knots the density f is constant, so the net cost
    /// is convex there, and least where the hazard f / (1 - F) reaches rate / (failure cost - planned cost).
    /// </summary>
    public Replacement Best(Costs costs, double earliest = 0)
    {
        var times = Remaining.Times;
        var probabilities = Remaining.Probabilities;
        var walk = new Walk(Remaining, Ceiling);
        var reached = walk.To(earliest);
        var best = earliest == 0 ? Replacement.Now : reached;
        for (var knot = walk.Next; knot < times.Length; knot++)
        {
            var next = reached.Until(times[knot], Math.Min(probabilities[knot], Ceiling));
            var density = (next.Probability - reached.Probability) / (next.Time - reached.Time);
            var turn = 1 - ((costs.Failure - costs.Planned) * density / costs.Rate);
            var candidate = turn > reached.Probability && turn < next.Probability
                ? reached.Until(reached.Time + ((turn - reached.Probability) / density), turn)
                : next;
            best = costs.Net(candidate) < costs.Net(best) ? candidate : best;
            reached = next;
        }

        return best;
    }

    private static RulDistribution ToDistribution(List<(double Time, double Probability)> points) =>
        RulDistribution.FromCumulative([.. points.Select(point => point.Time)], [.. points.Select(point => point.Probability)]);

    private Prospect After(double silence)
    {
        var walk = new Walk(Remaining, Ceiling);
        var now = silence > 0 ? walk.To(silence) : Replacement.Now;
        List<(double, double)> points = [(0, now.Probability)];
        for (var knot = walk.Next; knot < Remaining.Times.Length; knot++)
        {
            points.Add((Remaining.Times[knot] - silence, Remaining.Probabilities[knot]));
        }

        return this with { Age = Age + now.LifeUsed, Remaining = ToDistribution(points), Known = Known - silence };
    }

    /// <summary>Goes along a distribution in rising order of time, and sums the life used.</summary>
    private struct Walk(RulDistribution distribution, double ceiling)
    {
        private Replacement passed;

        /// <summary>The first knot after the last time asked for.</summary>
        public int Next { get; private set; }

        public Replacement To(double time)
        {
            var times = distribution.Times;
            var probabilities = distribution.Probabilities;
            for (; Next < times.Length && times[Next] <= time; Next++)
            {
                passed = passed.Until(times[Next], Math.Min(probabilities[Next], ceiling));
            }

            if (Next == times.Length)
            {
                return passed.Until(time, passed.Probability);
            }

            var share = (time - passed.Time) / (times[Next] - passed.Time);
            return passed.Until(time, double.Lerp(passed.Probability, Math.Min(probabilities[Next], ceiling), share));
        }
    }
}
