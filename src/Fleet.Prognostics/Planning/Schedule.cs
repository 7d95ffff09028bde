namespace Fleet.Prognostics.Planning;

/// <summary>Where a schedule puts an asset.</summary>
/// <param name="Period">From 1, or 0 where it is left for after the last.</param>
/// <param name="BestPeriod">The same with no limit on capacity.</param>
/// <param name="Probability">That it fails before its replacement, or before the end where it is left.</param>
/// <param name="Overdue">The part of that probability in which it has failed already.</param>
internal readonly record struct Placement(int Period, int BestPeriod, double Probability, double Overdue)
{
    /// <summary>Whether the capacity puts it off so far that it more likely than not fails first.</summary>
    public bool IsTooLate => Period > BestPeriod && Probability > 0.5;
}

/// <summary>What to expect of one period.</summary>
internal readonly record struct PeriodLoad(int Replacements, double Failures, double Cost);

/// <summary>
/// The replacements of least expected net cost under a capacity. An asset that is left is valued at its best replacement after
/// the last period. One that fails before its turn is replaced then, outside the capacity. A failure
/// that may have happened already makes its asset urgent, but no plan avoids it, so it is in every figure and in no saving.
/// </summary>
internal sealed class Schedule
{
    /// <summary>Of assets times periods, which sets the memory: at most about 40 bytes each.</summary>
    public const long MostChoices = 10_000_000;

    /// <summary>Of the planned cost, for each period. It gives an asset that is lost either way the first free place.</summary>
    private const double Impatience = 1e-9;

    private Schedule(int assets, int periods) => (Placements, Loads) = (new Placement[assets], new PeriodLoad[periods]);

    /// <summary>One for each asset, in their order.</summary>
    public Placement[] Placements { get; }

    public PeriodLoad[] Loads { get; }

    /// <summary>How many more failures to expect than with no limit on capacity.</summary>
    public double UnfittedFailures { get; private set; }

    /// <summary>The net cost of the limit on capacity.</summary>
    public double UnfittedCost { get; private set; }

    /// <summary>The failures to expect if every asset is left.</summary>
    public double UnplannedFailures { get; private set; }

    /// <summary>The net cost that it saves against leaving every asset.</summary>
    public double Saving { get; private set; }

    /// <summary>Each asset has costs of its own, in the same order. An idle one is left, unless it may have failed.</summary>
    /// <exception cref="FleetException">There are too many assets for so many periods.</exception>
    public static Schedule Make(
        IReadOnlyList<Prospect> assets, Periods periods, IReadOnlyList<Costs> costs, int? capacity, CancellationToken cancellation)
    {
        DemandSize(assets.Count, periods);
        var choices = new Replacement[periods.Count + 1];
        var free = new double[choices.Length];
        var due = new List<(int Asset, int Best, double[] Costs)>();
        var schedule = new Schedule(assets.Count, periods.Count);
        foreach (var (index, asset) in assets.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            asset.Sample(periods.Length, choices);
            var net = NetCosts(asset, choices, costs[index]);
            var best = asset is { IsIdle: true, Overdue: 0 } ? periods.Count : Assignment.Cheapest(net, free);
            if (best < periods.Count)
            {
                due.Add((index, best, net));
            }
            else
            {
                schedule.Place(index, asset.Overdue, best, best, choices, costs[index]);
            }
        }

        var places = capacity < due.Count
            ? Assignment.Solve([.. due.Select(asset => asset.Costs)], periods.Count, capacity.Value, cancellation)
            : [.. due.Select(asset => asset.Best)];
        foreach (var ((index, best, net), place) in due.Zip(places))
        {
            var overdue = assets[index].Overdue;
            double Paid(int choice) => choice == 0
                ? costs[index].Of(Replacement.Now with { Probability = overdue })
                : net[choice] - (Impatience * costs[index].Planned * choice);

            assets[index].Sample(periods.Length, choices);
            schedule.Place(index, overdue, place, best, choices, costs[index]);
            schedule.UnfittedCost += Paid(place) - Paid(best);
            schedule.Saving += Paid(periods.Count) - Paid(place);
        }

        // Putting off an asset that is only urgent by its overdue chance gains life. What is left below this is rounding.
        var rounding = Impatience * costs.Select(own => own.Planned).DefaultIfEmpty().Max();
        schedule.UnfittedCost = schedule.UnfittedCost > rounding ? schedule.UnfittedCost : 0;
        return schedule;
    }

    /// <exception cref="FleetException">There are too many assets for so many periods.</exception>
    public static void DemandSize(long assets, Periods periods)
    {
        if (assets * periods.Count > MostChoices)
        {
            throw new FleetException(FormattableString.Invariant(
                $"A plan for {assets:N0} assets may have {MostChoices / assets} periods. Ask for fewer and longer ones."));
        }
    }

    private static double[] NetCosts(Prospect asset, Replacement[] choices, Costs costs)
    {
        var net = new double[choices.Length];
        for (var place = 0; place < net.Length; place++)
        {
            var choice = place < net.Length - 1 ? choices[place] : asset.Best(costs, choices[place].Time);
            net[place] = costs.Net(choice) + (Impatience * costs.Planned * place);
        }

        return net;
    }

    private void Place(int asset, double overdue, int place, int best, Replacement[] choices, Costs costs)
    {
        var later = Loads.Length;
        choices[0] = Replacement.Now with { Probability = overdue };
        var probability = choices[place].Probability;
        Placements[asset] = new(place == later ? 0 : place + 1, best == later ? 0 : best + 1, probability, overdue);
        UnfittedFailures += probability - choices[best].Probability;
        UnplannedFailures += choices[later].Probability;
        Add(0, new(0, overdue, overdue * costs.Failure));
        for (var period = 0; period < place; period++)
        {
            var failures = choices[period + 1].Probability - choices[period].Probability;
            Add(period, new(0, failures, failures * costs.Failure));
        }

        if (place < later)
        {
            Add(place, new(1, 0, (1 - probability) * costs.Planned));
        }
    }

    private void Add(int period, PeriodLoad more)
    {
        var load = Loads[period];
        Loads[period] = new(load.Replacements + more.Replacements, load.Failures + more.Failures, load.Cost + more.Cost);
    }
}
