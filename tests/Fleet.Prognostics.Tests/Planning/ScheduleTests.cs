using CsCheck;
using Fleet.Prognostics.Planning;
using static Fleet.Prognostics.Tests.Planning.Prospects;

namespace Fleet.Prognostics.Tests.Planning;

public sealed class ScheduleTests
{
    private static readonly Costs Costs = new(1, 10, 0.01);

    [Fact]
    public void Plans_equal_brute_force_on_small_random_cases_and_never_exceed_the_capacity()
    {
        var cases = Gen.Select(Gen.Double[0.1, 50].Array[1, 5].Array[1, 6], Gen.Int[1, 3], Gen.Int[0, 2], Gen.Double[0.005, 0.2]);
        foreach (var (fleet, periods, capacity, rate) in cases.Draw(300))
        {
            // Each asset has a few equally likely lives. Later, the best time is just before one of them, or never.
            double Net(double[] lives, double time) =>
                lives.Average(life => (life <= time ? 10 : 1) - (rate * Math.Min(life, time)));
            double Cost(double[] lives, int period) => period > 0
                ? Net(lives, 10 * (period - 1))
                : lives.Select(Math.BitDecrement).Append(1000).Min(time => Net(lives, Math.Max(time, 10 * periods)));
            var least = AllPlans(fleet.Length, periods).Where(plan => Fits(plan, capacity))
                .Min(plan => fleet.Zip(plan, Cost).Sum());

            Prospect[] assets = [.. fleet.Select(lives => new Prospect(0, RulDistribution.FromSamples(lives)))];
            var schedule = Make(assets, new(10, periods), capacity, Costs with { Rate = rate });

            int[] found = [.. schedule.Placements.Select(placement => placement.Period)];
            Assert.True(Fits(found, capacity));
            Assert.Equal(least, fleet.Zip(found, Cost).Sum(), 1e-7);
            Assert.Equal(fleet.Sum(lives => Cost(lives, 0)) - least, schedule.Saving, 1e-7);
            var unlimited = fleet.Sum(lives => Enumerable.Range(0, periods + 1).Min(period => Cost(lives, period)));
            Assert.Equal(least - unlimited, schedule.UnfittedCost, 1e-7);
        }
    }

    [Fact]
    public void It_shows_the_expected_cost_and_the_risk_that_does_not_fit()
    {
        var schedule = Make([Uniform(0, 10), Uniform(0, 40), Uniform(0, 25), Uniform(500, 600)], new(10, 2), capacity: 1);

        // The second and third would fail by the end with 0.5 and 0.8, and by the second period with 0.25 and 0.4. Leaving
        // one can spare it no more than that, and the third has more to gain from the place.
        Assert.Equal([(1, 1), (0, 1), (2, 1), (0, 0)], schedule.Placements.Select(place => (place.Period, place.BestPeriod)));
        Assert.Equal(0.5 + 0.4, schedule.UnfittedFailures, 9);
        Assert.Equal(1 + 0.5 + 0.8, schedule.UnplannedFailures, 9);
        Assert.Equal(1 + (10 * (0.25 + 0.4)), schedule.Loads[0].Cost, 9);
        Assert.Equal(0.6 + (10 * 0.25), schedule.Loads[1].Cost, 9);
    }

    [Fact]
    public void Assets_that_are_overdue_take_the_first_free_places()
    {
        var schedule = Make([Uniform(0, 0), Uniform(0, 0), Uniform(0, 0)], new(10, 5), capacity: 2);
        Assert.Equal([2, 1, 0, 0, 0], schedule.Loads.Select(load => load.Replacements));
        Assert.Equal((0, 0, 0), (schedule.UnfittedFailures, schedule.UnfittedCost, Math.Round(schedule.Saving, 9)));
    }

    [Fact]
    public void An_asset_that_is_used_twice_as_fast_is_due_in_half_the_time() => Assert.Equal(
        [9, 5],
        Make([Uniform(81, 90), Uniform(81, 90) with { Pace = 2 }], new(10, 12), null).Placements.Select(place => place.Period));

    [Fact]
    public void A_plan_past_the_size_limit_is_refused_with_the_periods_that_fit()
    {
        Schedule.DemandSize(100_000, new(1, 100));
        Assert.Contains(
            "may have 100 periods", Assert.Throws<FleetException>(() => Schedule.DemandSize(100_000, new(1, 101))).Message);
    }

    [Fact]
    public void A_failure_that_may_have_happened_already_is_neither_avoided_nor_saved()
    {
        // It has failed with 0.75, and else does within 5. Left alone, it uses 0.25 * 2.5 of life.
        var schedule = Make([Prospect.Of(Even(10, 30), 0, silence: 25, null)], new(10, 2), null);
        Assert.Equal(new(1, 1, 0.75, 0.75), schedule.Placements[0]);
        Assert.Equal(0.25, schedule.UnplannedFailures - schedule.Loads.Sum(load => load.Failures), 9);
        Assert.Equal((0.75 * 10) + 0.25, schedule.Loads[0].Cost, 9);
        Assert.Equal((0.25 * 9) - (0.01 * 0.25 * 2.5), schedule.Saving, 9);
    }

    [Fact]
    public void With_no_law_of_life_a_healthy_asset_is_not_replaced_at_its_horizon()
    {
        var schedule = Make([Prospect.Of(Even(500, 600).Capped(30), 40, silence: 1, null)], new(10, 3), null);
        Assert.Equal(new(0, 0, 0, 0), schedule.Placements[0]);
    }

    [Fact]
    public void A_place_that_the_asset_probably_does_not_live_to_see_is_too_late()
    {
        // The second and third periods start at 10 and 20, by when 0.4 and 0.8 have failed.
        var schedule = Make([Uniform(0, 25), Uniform(0, 25), Uniform(0, 25)], new(10, 3), capacity: 1);
        Assert.Equal([(1, false), (2, false), (3, true)], schedule.Placements.Select(one => (one.Period, one.IsTooLate)).Order());
    }

    [Fact]
    public void Each_asset_is_weighed_at_its_own_cost_rate()
    {
        // The hazard is 1 / (100 - t), and the best time is where it reaches rate / 9: at 10 for a rate of 0.1, and at 50 for 0.18.
        Costs[] costs = [Costs with { Rate = 0.1 }, Costs with { Rate = 0.18 }];
        var schedule = Schedule.Make([Uniform(0, 100), Uniform(0, 100)], new(10, 8), costs, null, TestContext.Current.CancellationToken);
        Assert.Equal([2, 6], schedule.Placements.Select(placement => placement.Period));
    }

    [Fact]
    public void An_idle_asset_takes_no_place_unless_it_may_have_failed()
    {
        var schedule = Make([Uniform(0, 5), Uniform(0, 5) with { Pace = 0 }, Uniform(0, 0) with { Pace = 0 }], new(10, 2), capacity: null);
        Assert.Equal([1, 0, 1], schedule.Placements.Select(placement => placement.Period));
        Assert.Equal(1, schedule.Loads.Sum(load => load.Failures), 9);
    }

    private static Schedule Make(Prospect[] assets, Periods periods, int? capacity, Costs? costs = null) =>
        Schedule.Make(assets, periods, Array.ConvertAll(assets, _ => costs ?? Costs), capacity, TestContext.Current.CancellationToken);

    private static bool Fits(int[] plan, int capacity) =>
        plan.Where(period => period > 0).CountBy(period => period).All(load => load.Value <= capacity);

    private static IEnumerable<int[]> AllPlans(int assets, int periods) => assets == 0
        ? [[]]
        : AllPlans(assets - 1, periods)
            .SelectMany(_ => Enumerable.Range(0, periods + 1), (rest, period) => (int[])[.. rest, period]);
}
