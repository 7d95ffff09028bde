using Fleet.Prognostics.Methods.Loads;
using Fleet.Prognostics.Records;
using static Fleet.Prognostics.Tests.Methods.Loads.SpeedFleet;

namespace Fleet.Prognostics.Tests.Methods.Loads;

public sealed class AssumedLoadTests
{
    private const string Law = "k * speed^n";

    private static readonly SpeedFleet Changing = new();
    private static readonly Lazy<Model> Learned = new(() => Definition.Train(Changing.Lives(25)));
    private static readonly Lazy<Model> Stated = new(() => (Definition with { Method = "auto", Law = Law }).Train(Changing.Lives(25)));

    private static IEnumerable<Reading> Steady(double speed, int count) =>
        Enumerable.Range(1, count).Select(step => new Reading(5 * step, new[] { (step * Math.Pow(speed / 1000, 2.5)) + Math.Sin(step * step), speed }));

    private static Model ModelWith(bool law) => (law ? Stated : Learned).Value;

    [Theory]
    [InlineData(false, 800)]
    [InlineData(false, 1200)]
    [InlineData(true, 800)]
    [InlineData(true, 1200)]
    public void An_assumed_speed_gives_the_true_remaining_life_within_honest_bounds(bool law, double speed)
    {
        var cases = Enumerable.Range(100, 30).Select(seed =>
        {
            var (life, remaining) = Changing.Run(seed);
            var count = life.Readings.Count * (3 + (seed % 6)) / 10;
            return (Said: Ask(ModelWith(law), life.Readings.Take(count), $"speed={speed}").Remaining!, Truth: remaining(count - 1, speed));
        }).ToList();

        Assert.InRange(cases.Average(one => Math.Abs((one.Said.Rul / one.Truth) - 1)), 0, 0.08);
        Assert.InRange(cases.Count(one => one.Said.Lower <= one.Truth && one.Truth <= one.Said.Upper), 26, 30);
        Assert.InRange(cases.Average(one => (one.Said.Upper - one.Said.Lower) / one.Truth), 0, 0.35);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_later_change_of_speed_counts_from_its_time_and_a_pause_adds_its_length(bool law)
    {
        // Half of the wear is left. 100 at a speed of 1000 take 20 of it.
        var later = Ask(ModelWith(law), Steady(1000, 50), "speed=1200@100");
        var paused = Ask(ModelWith(law), Steady(1000, 50), "speed=0", "speed=1000@500");

        Assert.Equal("speed=1000; speed=1200@100", later.Assumes);
        Assert.Equal(1, later.Remaining!.Rul / (100 + (30 / (0.2 * Math.Pow(1.2, 2.5)))), 0.05);
        Assert.Equal(750, paused.Remaining!.Rul, 25.0);
        Assert.Equal(PrognosisStatus.Unknown, Ask(ModelWith(law), Steady(1000, 50), "speed=0").Status);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void With_no_assumption_the_last_speed_holds_and_the_bounds_allow_for_a_change(bool law)
    {
        Reading[] readings = [.. Steady(1000, 50), new(255, new[] { 50.6, 800 })];

        var (plain, assumed) = (Ask(ModelWith(law), readings), Ask(ModelWith(law), readings, "speed=800"));

        Assert.Equal(("speed=800", PrognosisStatus.Ok), (plain.Assumes, plain.Status));
        Assert.Equal(1, plain.Remaining!.Rul / (49.4 / (0.2 * Math.Pow(0.8, 2.5))), 0.06);
        Assert.InRange(plain.Remaining.Lower / assumed.Remaining!.Lower, 0.3, 0.7);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_speed_outside_the_librarys_range_is_flagged(bool law)
    {
        var prognosis = Ask(ModelWith(law), Steady(1000, 50), "speed=1320");

        Assert.Equal(PrognosisStatus.Unfamiliar, prognosis.Status);
        Assert.StartsWith("The speed of 1320 lies outside the range of the library, 70", prognosis.Reason);
    }

    [Theory]
    [InlineData("similarity", null)]
    [InlineData("particle-filter", Law)]
    public void A_stored_model_and_tracker_give_the_same_answer(string method, string? law)
    {
        var model = (Definition with { Method = method, Law = law, Horizon = 300 }).Train(Changing.Lives(5));
        var (loaded, readings) = (Model.Load(model.Save()), Changing.Run(100).Life.Readings.SkipLast(20).ToList());
        var resumed = RecordReader.Parse(RecordWriter.ToBytes(loaded.After(readings[..^5]).Write), reader => new Tracker(loaded, reader));

        readings[^5..].ForEach(resumed.Observe);

        var (expected, actual) = (model.After(readings).Predict(), resumed.Predict());
        Assert.StartsWith("speed=", actual.Assumes);
        Assert.Equal((expected.Remaining!.Rul, expected.Remaining.Lower), (actual.Remaining!.Rul, actual.Remaining.Lower));
    }

    [Fact]
    public void A_speed_that_swings_from_reading_to_reading_goes_on_as_its_mix()
    {
        // The mean of 0.7^2.5 and 1.3^2.5 is 1.168, where the mean speed would give 1.
        var readings = Enumerable.Range(1, 40).Select(step => new Reading(5 * step, new[] { 1.168 * step, step % 2 == 0 ? 1300 : 700 }));

        var prognosis = Ask(Learned.Value, readings);

        Assert.Equal("speed=1000 on average", prognosis.Assumes);
        Assert.Equal(1, prognosis.Remaining!.Rul / ((100 - (40 * 1.168)) / (0.2 * 1.168)), 0.05);
    }

    [Fact]
    public void A_speed_in_a_slow_cycle_goes_on_as_its_mix_even_from_its_peak()
    {
        var readings = Enumerable.Range(1, 42).Select(step => new Reading(5 * step, new[] { step, 1000 + (200 * Math.Sin(step * Math.PI / 4)) }));

        Assert.EndsWith(" on average", Ask(Learned.Value, readings).Assumes);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_doubt_about_a_load_moves_no_bound_into_a_rest(bool law)
    {
        // 10 of the wear is left, which takes 50 once it runs.
        var prognosis = Ask(ModelWith(law), Steady(1000, 90), "speed=0", "speed=1000@500");

        Assert.InRange(prognosis.Remaining!.Lower, 500, 550);
        Assert.InRange(prognosis.Remaining.Upper, 550, 650);
    }

    [Theory]
    [InlineData(false, 20, 9999, PrognosisStatus.Ok)]
    [InlineData(true, 20, -9999, PrognosisStatus.Ok)]
    [InlineData(false, 49, -9999, PrognosisStatus.Unfamiliar)]
    [InlineData(true, 49, 9999, PrognosisStatus.Unfamiliar)]
    public void A_lone_wild_speed_counts_as_missing_and_is_told_of(bool law, int at, double wild, PrognosisStatus status)
    {
        var (model, readings) = (ModelWith(law), Steady(1000, 50).ToList());
        readings[at] = new(readings[at].Time, new[] { readings[at].Values.Span[0], wild });

        var prognosis = RecordReader.Parse(RecordWriter.ToBytes(model.After(readings).Write), reader => new Tracker(model, reader)).Predict();

        Assert.Equal(("speed=1000", status), (prognosis.Assumes, prognosis.Status));
        Assert.Equal(250, prognosis.Remaining!.Rul, 25.0);
        Assert.Single(prognosis.Reason.Split("is a lone wild value").Skip(1));
    }

    [Fact]
    public void A_wild_speed_that_the_next_reading_bears_out_is_believed()
    {
        var prognosis = Ask(Learned.Value, [.. Steady(1000, 50), new(251, new[] { 50.0, 3000 }), new(252, new[] { 53.0, 3000 })]);

        Assert.Equal("speed=3000", prognosis.Assumes);
        Assert.DoesNotContain("wild", prognosis.Reason);
    }

    [Fact]
    public void The_power_is_learned() => Assert.Equal(2.5, Learned.Value.LoadEffect!.Coefficients.Single(), 0.1);

    [Fact]
    public void A_condition_that_has_no_effect_or_only_goes_with_age_is_not_taken_for_a_load()
    {
        SpeedFleet[] fleets = [new(Power: 0), new(Power: 0) { NextSpeed = (random, _, age) => 500 + age + (20 * random.NextDouble()) }];
        foreach (var model in fleets.Select(fleet => Definition.Train(fleet.Lives(25))))
        {
            var assumed = Ask(model, Steady(1000, 50), "speed=800");

            Assert.Null(model.LoadEffect);
            Assert.Equal((PrognosisStatus.Unknown, null), (assumed.Status, assumed.Remaining));
            Assert.Contains("shows no clear effect", assumed.Reason);
        }
    }

    [Theory]
    [InlineData("speed")]
    [InlineData("=3")]
    [InlineData("speed=fast")]
    [InlineData("speed=NaN")]
    [InlineData("speed=1@-2")]
    [InlineData("speed=1@2@3")]
    public void An_assumption_that_cannot_be_read_is_refused_with_its_form(string text) =>
        Assert.Contains("NAME=VALUE@T", Assert.Throws<FleetException>(() => Assumption.Parse([text])).Message);
}
