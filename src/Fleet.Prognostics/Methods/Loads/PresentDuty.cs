namespace Fleet.Prognostics.Methods.Loads;

/// <summary>
/// Finds how an asset is run now. That is as at its last reading, unless its own past shows that the mix of a longer time foretells the
/// next while clearly better, as with a load that swings from reading to reading.
/// </summary>
internal static class PresentDuty
{
    /// <summary>The share of the last reading's error that a mix must stay under.</summary>
    private const double ClearlyBetter = 0.65;

    /// <summary>Below this share of its mean rate of wear, an asset is idle, and is expected to run again.</summary>
    private const double Idle = 0.01;

    /// <summary>The next while is a quarter of the spells, and at most so many.</summary>
    private const int MostAhead = 8;

    private const int FewestSpells = 8;

    /// <summary>In spells.</summary>
    private static readonly int[] Windows = [1, 4, 16, 48];

    /// <param name="history">With at least one reading.</param>
    /// <param name="rateAt">The rate of wear under a setting of the conditions. Finite, and not below 0.</param>
    public static Duty Of(LoadHistory history, Func<double[], double> rateAt)
    {
        var spells = history.Spells.Where(spell => spell.Length > 0).ToList();
        var rates = spells.ConvertAll(spell => Array.ConvertAll(spell.Duty.Parts, part => (part.Share, Rate: rateAt(part.Conditions))));
        var (wear, time) = (new double[spells.Count + 1], new double[spells.Count + 1]);
        foreach (var (index, spell) in spells.Index())
        {
            (wear[index + 1], time[index + 1]) = (wear[index] + (spell.Length * rates[index].Sum(part => part.Share * part.Rate)), spell.End);
        }

        double MeanRate(int end, int window) => (wear[end] - wear[Math.Max(end - window, 0)]) / (time[end] - time[Math.Max(end - window, 0)]);
        var ahead = Math.Min(spells.Count / 4, MostAhead);
        double Error(Func<int, double, double> error) => Enumerable.Range(1, spells.Count - ahead).Sum(end => error(end, MeanRate(end + ahead, ahead)));

        var usual = spells.Count > 0 ? MeanRate(spells.Count, spells.Count) : 0;
        var window = rateAt(history.Last) < Idle * usual ? spells.Count : 0;
        if (spells.Count >= FewestSpells)
        {
            var ofLast = Error((end, next) => rates[end - 1].Sum(part => part.Share * Math.Abs(part.Rate - next)));
            var best = Windows.Select(length => (Length: length, Error: Error((end, next) => Math.Abs(MeanRate(end, length) - next)))).MinBy(one => one.Error);
            var sinceChange = SinceChange(rates.ConvertAll(parts => Array.ConvertAll(parts, part => Math.Log(Math.Max(part.Rate, Idle * usual)))));
            var length = best.Error < (ClearlyBetter * ofLast) - (1e-9 * usual) ? Math.Min(best.Length, sinceChange) : 0;
            window = length > 0 && MeanRate(spells.Count, length) >= Idle * usual ? length : window;
        }

        return window == 0 ? Duty.Steady(history.Last) : spells.TakeLast(window).Aggregate((earlier, later) => earlier.Join(later)).Duty;
    }

    /// <summary>How many of the last spells lie well outside the range of those before them. All where none do.</summary>
    private static int SinceChange(List<double[]> logRates)
    {
        for (var since = 1; since <= logRates.Count - FewestSpells; since++)
        {
            var before = logRates[Math.Max(logRates.Count - since - (3 * FewestSpells), 0)..^since];
            var (least, most) = (before.Min(parts => parts.Min()), before.Max(parts => parts.Max()));
            var after = logRates[^since..].ConvertAll(parts => parts.Average());
            if (after.Min() > most + ((most - least) / 2) || after.Max() < least - ((most - least) / 2))
            {
                return since;
            }
        }

        return logRates.Count;
    }
}
