using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Preparation;

/// <summary>Each life has a known running time left, whatever standstill or service it has had.</summary>
public sealed class EffectiveAgeTests
{
    private static readonly WearLaw Linear = WearLaw.All["linear"];
    private static readonly Model OfLinear = Linear.Definition.Train(Linear.Lives(30));
    private static readonly string[] Kinds = ["silence", "zeros", "outage", "repair", "recalibration"];

    public static TheoryData<string> Laws => [.. WearLaw.All.Keys];

    [Theory]
    [MemberData(nameof(Laws))]
    public void The_bounds_hold_as_well_after_a_standstill_an_outage_of_the_logger_or_a_service_as_without(string name)
    {
        var law = WearLaw.All[name];
        var (model, lives) = (law.Definition.Train(law.Lives(40)), law.Lives(100, 2000));
        (int Early, int Held, double Error) Trial(string kind)
        {
            var answers = (
                from one in lives.Index()
                let life = With(kind, law, one.Item, one.Item.End * (0.5 + (0.004 * one.Index)), one.Index)
                let said = Follow(model, life).Predict()
                select (Left: life.End - said.Age, Said: said.Remaining!)).ToList();
            return (
                answers.Count(one => one.Left < one.Said.Safe),
                answers.Count(one => one.Left >= one.Said.Lower && one.Left <= one.Said.Upper),
                answers.Average(one => Math.Abs(one.Said.Rul - one.Left)) / (500 * law.Unit));
        }

        var plain = Trial("none");
        foreach (var (kind, trial) in Kinds.Select(kind => (kind, Trial(kind))))
        {
            var holds = trial.Early <= Math.Max(plain.Early + 3, 15) && trial.Held >= Math.Min(plain.Held - 3, 85);
            Assert.True(holds && trial.Error < 0.035, $"{kind}: {trial} against {plain}.");
        }
    }

    [Theory]
    [MemberData(nameof(Laws))]
    public void A_library_in_which_every_life_has_had_one_gets_the_true_running_times(string name)
    {
        var law = WearLaw.All[name];
        var lives = law.Lives(20).ToDictionary(life => life.Id);
        foreach (var kind in Kinds)
        {
            var set = new TrainingSet(law.Definition, lives.Values.Select((life, seed) => With(kind, law, life, life.End, seed)));

            Assert.True(set.Library.Average(life => Math.Abs((life.End / lives[life.Id].End) - 1)) < 0.03, kind);
            Assert.True(set.Lives.Count(life => Math.Abs(life.Indicator[^1] - law.Threshold) > 0.08 * Math.Abs(law.Range)) <= 2, kind);
        }
    }

    [Fact]
    public void A_reason_names_the_standstill_and_the_repair_and_the_status_stays_ok()
    {
        // The wear grows by 0.02 in a unit of running time, so at 6 there are 200 left.
        var stood = Follow(OfLinear, Steady(30, step => step > 12 ? 900 : 0, _ => 0)).Predict();
        var repaired = Follow(OfLinear, Steady(45, _ => 0, step => step > 35 ? -3 : 0, new Service(355, IsRepair: true))).Predict();

        Assert.All([stood, repaired], said => Assert.Equal((PrognosisStatus.Ok, 200), (said.Status, Math.Round(said.Remaining!.Rul / 20) * 20)));
        Assert.StartsWith("It wore so little from the age of 120 to the age of 1030 that it is taken to have stood still.", stood.Reason);
        Assert.Matches("^Its repair at the age of 355 took back wear, so it counts as younger by 1[45][0-9]", repaired.Reason);
        Assert.Equal((1200, 450), (stood.Age, repaired.Age));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_gap_before_any_wear_shows_leaves_room_for_both_a_standstill_and_an_outage(bool hasStood)
    {
        // Wear sets in at half of each life. The asset lasts 500 days of running, is silent for 150 from day 50 on, and has 150 left.
        var law = Linear with { Signal = (share, noise) => Linear.Signal(Math.Max((2 * share) - 1, 0), noise) + 1, Threshold = 11 };
        var model = (law.Definition with { TimeAxis = TimeAxis.Timestamp, Method = "similarity" }).Train(law.Lives(30));
        var readings = Enumerable.Range(1, 35).Where(step => hasStood || step is <= 5 or > 20)
            .Select(step => new Reading((10 * step) + (hasStood && step > 5 ? 150 : 0), law.Signal(step / 50.0, Math.Sin(step))));

        var tracker = model.After(readings);
        var said = RecordReader.Parse(RecordWriter.ToBytes(tracker.Write), reader => new Tracker(model, reader)).Predict();

        Assert.Equal(tracker.Predict().Remaining!.Rul, said.Remaining!.Rul);
        Assert.Contains("The signals do not show whether it ran from the age of 50 to the age of 210", said.Reason);
        Assert.InRange(150, said.Remaining!.Safe, said.Remaining.Upper);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_service_that_moves_nothing_changes_nothing(bool isRepair) => Assert.Equal(
        Follow(OfLinear, Steady(30, _ => 0, _ => 0)).Predict().Remaining!.Rul,
        Follow(OfLinear, Steady(30, _ => 0, _ => 0, new Service(155, isRepair))).Predict().Remaining!.Rul);

    [Theory]
    [InlineData(185)]
    [InlineData(210)]
    [InlineData(225)]
    public void A_recalibration_may_be_dated_a_little_before_or_after_its_step(double age)
    {
        var said = Follow(OfLinear, Steady(30, _ => 0, step => step > 20 ? 2 : 0, new Service(age, IsRepair: false))).Predict();

        Assert.Equal((PrognosisStatus.Ok, 200), (said.Status, Math.Round(said.Remaining!.Rul / 20) * 20));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_service_that_takes_back_the_step_of_a_sensor_ends_that_fault(bool isRepair)
    {
        var said = Follow(OfLinear, Steady(35, _ => 0, step => step is > 12 and <= 28 ? -2 : 0, new Service(285, isRepair))).Predict();

        Assert.Equal((PrognosisStatus.Ok, "", 150), (said.Status, said.Reason, Math.Round(said.Remaining!.Rul / 10) * 10));
    }

    [Fact]
    public void A_recalibrated_sensor_that_reads_past_the_threshold_is_heeded() => Assert.Equal(
        PrognosisStatus.PastThreshold, Follow(OfLinear, Steady(45, _ => 0, step => step > 20 ? 2 : 0, new Service(205, IsRepair: false))).Predict().Status);

    [Fact]
    public void An_asset_whose_wear_is_only_gauged_at_a_standstill_is_in_doubt_under_a_rule_for_running()
    {
        var definition = Linear.Definition with { Conditions = ["speed"], Running = "speed > 100" };
        static Life AtSpeed(Life life) => new(life, [.. life.Readings.Select(one => new Reading(one.Time, one.Values.Span[0], 900))]);
        var model = definition.Train(Linear.Lives(10).Select(AtSpeed));

        var said = model.After(Enumerable.Range(1, 20).Select(step => step % 5 == 0 ? new Reading(10 * step, 0.2 * step, 0) : new(10 * step, double.NaN, 900)));

        Assert.Equal(PrognosisStatus.Unfamiliar, said.Predict().Status);
        Assert.EndsWith("drop the rule for running. It has stood still since the age of 200, and its remaining life is running time.", said.Predict().Reason);
    }

    [Fact]
    public void Readings_that_the_rule_calls_idle_say_nothing_of_wear_and_their_time_is_not_age()
    {
        // After each few readings the asset stands for a while, and its gauge shows nonsense.
        var random = new Random(4);
        Life WithStops(Life life)
        {
            var (readings, stood) = (new List<Reading>(), 0.0);
            foreach (var reading in life.Readings)
            {
                for (var stops = random.Next(4) == 0 ? random.Next(12) : 0; stops > 0; stops--, stood += 10)
                {
                    readings.Add(new(reading.Time + stood, 20 * random.NextDouble(), random.Next(50)));
                }

                readings.Add(new(reading.Time + stood, reading.Values.Span[0], 1500));
            }

            return new(life.Id, readings, life.End + stood, life.Failed);
        }

        var model = (Linear.Definition with { Conditions = ["speed"], Running = "speed > 100" }).Train(Linear.Lives(30).Select(WithStops).ToList());
        var life = Steady(30, _ => 0, _ => 0);
        var tracker = Follow(model, WithStops(life));
        var running = tracker.Predict();
        Array.ForEach([10, 5000], later => tracker.Observe(new(running.Age + later, 19, 0)));
        var idle = tracker.Predict();

        Assert.Equal(Follow(OfLinear, life).Predict().Remaining!.Rul, running.Remaining!.Rul, 0.5);
        Assert.Equal((PrognosisStatus.Ok, ""), (running.Status, running.Reason));
        Assert.Equal(running.Remaining.Rul - 10, idle.Remaining!.Rul, 2.0);
        Assert.Equal(PrognosisStatus.Ok, idle.Status);
        Assert.StartsWith("It has stood still since", idle.Reason);
    }

    [Fact]
    public void A_life_of_the_library_loses_its_standstill_and_the_time_that_a_repair_took_back()
    {
        var life = Steady(45, step => step > 12 ? 900 : 0, step => step > 35 ? -3 : 0, new Service(1255, IsRepair: true));

        var effective = OfLinear.Preprocessor.ByEffectiveAge(new(life.Id, life.Readings, 1360, failed: true) { Services = life.Services, Entry = 1040 });

        Assert.Equal(310, effective.End, 5.0);
        Assert.Equal(140, effective.Entry, 1e-9);
        Assert.All(effective.Readings, reading => Assert.Equal(0.02 * reading.Time, reading.Values.Span[0], 0.1));
        Assert.Same(effective, OfLinear.Preprocessor.ByEffectiveAge(effective));
    }

    [Theory]
    [InlineData("silence")]
    [InlineData("zeros")]
    [InlineData("repair")]
    [InlineData("recalibration")]
    public void A_tracker_that_is_stored_after_every_reading_says_the_same(string kind)
    {
        var sound = Linear.Lives(1, 900)[0];
        var life = With(kind, Linear, sound, sound.End, 1);
        var (whole, stored) = (LifeReplay.NewTracker(OfLinear, life), LifeReplay.NewTracker(OfLinear, life));
        foreach (var reading in life.Readings)
        {
            whole.Observe(reading);
            stored.Observe(reading);
            stored = RecordReader.Parse(RecordWriter.ToBytes(stored.Write), reader => new Tracker(OfLinear, reader));
            var (first, second) = (whole.Predict(), stored.Predict());
            Assert.Equal((first.Reason, first.Remaining!.Rul, first.Remaining.Safe), (second.Reason, second.Remaining!.Rul, second.Remaining.Safe));
        }
    }

    [Fact]
    public void The_past_that_a_repair_needs_does_not_grow_with_the_readings()
    {
        var tracker = OfLinear.NewTracker();
        tracker.Services = [new(400.005, IsRepair: true)];
        var random = new Random(2);
        foreach (var step in Enumerable.Range(1, 45_000))
        {
            tracker.Observe(new(0.01 * step, (0.0002 * step) - (step > 40_000 ? 3 : 0) + Normal.Sample(random, 0, 0.15)));
        }

        Assert.InRange(RecordWriter.ToBytes(tracker.Write).Length, 0, 20_000);
        Assert.Equal(200, tracker.Predict().Remaining!.Rul, 20.0);
    }

    private static Tracker Follow(Model model, Life life) => LifeReplay.Follow(model, life, [life.Readings.Count - 1]).Single();

    private static Life Steady(int steps, Func<int, double> delay, Func<int, double> offset, params Service[] services)
    {
        Reading[] readings =
            [.. Enumerable.Range(1, steps).Select(step => new Reading((10 * step) + delay(step), (0.2 * step) + (0.01 * Math.Sin(step)) + offset(step)))];
        return new(new("a"), readings, readings[^1].Time, failed: false) { Services = services };
    }

    /// <summary>A life that is read up to an age, and ends when it would if it ran on from there. The change comes at 30% to 95% of that age.</summary>
    private static Life With(string kind, WearLaw law, Life life, double until, int seed)
    {
        var random = new Random(seed);
        var all = life.Readings.TakeWhile(reading => reading.Time <= until).ToList();
        var (split, step) = (random.Next(3 * all.Count / 10, (95 * all.Count / 100) - 1), 10 * law.Unit);
        var (before, after, at) = (all[..split], all[split..], all[split].Time - (step / 2));
        var (pause, size) = (random.Next(10, 60), law.Range * (0.1 + (0.2 * random.NextDouble())) * ((2 * random.Next(2)) - 1));
        var (back, repair) = (random.Next(all.Count / 4, all.Count / 2), new Service(all[^2].Time - (step / 2), IsRepair: true));
        var last = until == life.End ? all.Count : back + 1 + (seed % (all.Count - back));
        Life Of(IEnumerable<Reading> earlier, IEnumerable<Reading> later, double delay, params Service[] services) =>
            new(life.Id, [.. earlier, .. later.Select(reading => reading with { Time = reading.Time + delay })], life.End + delay, failed: true)
            {
                Services = services,
            };
        return kind switch
        {
            "none" => Of(before, after, 0),
            "silence" => Of(before, after, pause * step),
            "zeros" => Of(before.Concat(Enumerable.Range(1, pause).Select(idle => new Reading(before[^1].Time + (idle * step), 0))), after, pause * step),
            "outage" => Of(before[..(split / 2)], after, 0),
            "repair" => Of(all[..^2], all[back..last], (all.Count - 2 - back) * step, repair),
            _ => Of(before, after.Select(reading => new Reading(reading.Time, reading.Values.Span[0] + size)), 0, new Service(at, IsRepair: false)),
        };
    }
}
