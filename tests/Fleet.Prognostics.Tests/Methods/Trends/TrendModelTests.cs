using Fleet.Studies.Simulation;
using static Fleet.Prognostics.Tests.Methods.Trends.TrendTrials;

namespace Fleet.Prognostics.Tests.Methods.Trends;

public sealed class TrendModelTests
{
    private static readonly BladeCreepCase Creep = new();

    private static readonly Dictionary<string, Lazy<Model>> CreepModels = new[] { "rvm", "kalman-ensemble", "bootstrap" }.ToDictionary(
        method => method, method => new Lazy<Model>(() => Model.Train(Creep.Definition with { Method = method }, Creep.Lives(13, 1))));

    public static TheoryData<string> Methods => [.. CreepModels.Keys];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_new_fleet_needs_only_a_threshold(string method)
    {
        var rising = Train(Definition(method, 100)).After(40, age => age + Ripple(age));
        var falling = Train(Definition(method, -3e-6)).After(40, age => 1e-6 - (4e-8 * (age + Ripple(age))));
        var growing = Train(Definition(method, Math.Exp(3.5))).After(60, age => Math.Exp(0.035 * age));

        Assert.Equal(PrognosisStatus.Ok, rising.Status);
        Assert.Equal(60, rising.Remaining!.Rul, 3.0);
        Assert.Equal(60, falling.Remaining!.Rul, 3.0);
        Assert.Equal(40, growing.Remaining!.Rul, 3.0);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void With_no_threshold_and_no_failure_the_need_is_named(string method)
    {
        var refusal = Assert.Throws<FleetException>(() => Train(Definition(method, 1) with { Threshold = null }));

        Assert.Contains("needs a threshold", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_signal_with_no_trend_to_the_threshold_gets_no_number(string method)
    {
        var model = Train(Definition(method, 100));

        Assert.Equal(PrognosisStatus.Unknown, model.After(40, Ripple).Status);
        Assert.Equal(PrognosisStatus.Unknown, model.After(40, age => 50 - age).Status);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_old_spike_is_ignored_and_a_new_one_is_doubted(string method)
    {
        var model = Train(Definition(method, 100));

        var old = model.After(40, age => age == 20 ? 1e6 : age + Ripple(age));
        var fresh = model.After(40, age => age == 40 ? 95 : age + Ripple(age));

        Assert.Equal(60, old.Remaining!.Rul, 3.0);
        Assert.Equal(PrognosisStatus.Unfamiliar, fresh.Status);
        Assert.InRange(60, fresh.Remaining!.Lower, fresh.Remaining.Upper);
        Assert.InRange(fresh.Remaining.Lower, 0, 10);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Time_without_values_comes_off_the_remaining_life(string method)
    {
        var prognosis = Train(Definition(method, 100)).After(55, age => age <= 40 ? age + Ripple(age) : double.NaN);

        Assert.Equal(45, prognosis.Remaining!.Rul, 3.0);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_life_of_very_many_readings_is_still_followed(string method) =>
        Assert.Equal(
            50_000, Train(Definition(method, 150)).After(100_000, age => (age / 1000) + Ripple(age)).Remaining!.Rul, 2500.0);

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_band_meets_the_threshold_at_the_bounds(string method)
    {
        var prognosis = CreepModels[method].Value.After(1200, age => age / 1600);

        double Meets(string name) =>
            prognosis.Curve(name).Ages[prognosis.Curve(name).Values.ToList().FindIndex(value => value > 1.5 - 1e-9)];
        Assert.Equal(1200 + prognosis.Remaining!.Lower, Meets("forecast_upper"), 6);
        Assert.Equal(1200 + prognosis.Remaining.Upper, Meets("forecast_lower"), 6);
        Assert.Equal(0.75, prognosis.Curve("forecast").Values[0], 0.05);
    }

    [Theory]
    [InlineData("rvm", 10, 0.85, 0.97)]
    [InlineData("kalman-ensemble", 10, 0.85, 0.97)]
    [InlineData("bootstrap", 10, 0.85, 0.97)]
    [InlineData("rvm", 3, 0.85, 1)]
    [InlineData("kalman-ensemble", 3, 0.85, 1)]
    [InlineData("bootstrap", 4, 0.85, 1)]
    public void The_interval_covers_held_out_lives(string method, int librarySize, double least, double most) =>
        Assert.InRange(
            HeldOut(Creep, Creep.Definition with { Method = method }, librarySize, libraries: 8).Coverage, least, most);

    [Theory]
    [MemberData(nameof(Methods))]
    public void With_a_known_law_and_no_library_the_interval_covers(string method) =>
        Assert.InRange(HeldOut(Creep, Definition(method, 1.5, "law=linear"), 0, libraries: 30).Coverage, 0.85, 0.995);

    [Theory]
    [InlineData("rvm")]
    [InlineData("kalman-ensemble")]
    public void An_asset_that_wears_three_times_as_fast_is_not_pulled_back_to_the_library(string method)
    {
        var prognosis = CreepModels[method].Value.After(600, age => age / 800 * 1.5);

        Assert.Equal(PrognosisStatus.Unfamiliar, prognosis.Status);
        Assert.InRange(200, prognosis.Remaining!.Lower, prognosis.Remaining.Upper);
    }

    [Theory]
    [InlineData("rvm")]
    [InlineData("kalman-ensemble")]
    public void An_asset_that_wears_at_half_the_pace_is_allowed_its_longer_life(string method)
    {
        var prognosis = CreepModels[method].Value.After(1800, age => age / 4800 * 1.5);

        Assert.Equal(PrognosisStatus.Unfamiliar, prognosis.Status);
        Assert.InRange(3000, prognosis.Remaining!.Lower, prognosis.Remaining.Upper);
    }

    // A young crack is a millionth of the threshold, so a straight line through it runs for many thousands of lives.
    [Theory]
    [InlineData("rvm")]
    [InlineData("kalman-ensemble")]
    public void A_wild_early_trend_does_not_outvote_a_small_library(string method)
    {
        var crack = new CrackCase();

        Assert.InRange(HeldOut(crack, crack.Definition with { Method = method }, 4, libraries: 6).Rmse, 0, 200);
    }

    [Theory]
    [InlineData("rvm", "law=cubic", "rvm.law")]
    [InlineData("rvm", "width=0", "rvm.width")]
    [InlineData("kalman-ensemble", "mean-life=800", "life-deviation")]
    [InlineData("bootstrap", "case=1", "bootstrap.case")]
    public void A_wrong_setting_is_named(string method, string setting, string named) =>
        Assert.Contains(
            named, Assert.Throws<FleetException>(() => Train(Definition(method, 1, setting))).Message, StringComparison.Ordinal);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Any_readings_give_ordered_finite_numbers_or_none(string method)
    {
        string[][] settings = [[], ["law=paris"], ["law=exponential"], ["law=linear"]];
        Model[] models =
        [
            .. settings.Select(one => Train(Definition(method, 10, one))),
            Train(Definition(method, 10), new WearingFleet().Lives(3)),
        ];
        Assert.All(Enumerable.Range(0, 400), seed =>
        {
            var random = new Random(seed);
            double Sized(double least, double most) => Math.Pow(10, double.Lerp(least, most, random.NextDouble()));
            var (age, level, drift, noise) = (0.0, random.Next(-1, 2) * Sized(-8, 2), Sized(-9, 1), Sized(-12, 1));
            var tracker = models[seed % models.Length].NewTracker();
            for (var reading = random.Next(5, 200); reading > 0; reading--)
            {
                age += random.Next(10) == 0 ? Sized(-6, 4) : 1;
                level += drift * random.Next(-1, 3);
                var value = random.Next(40) == 0 ? Sized(-3, 200) : level + (noise * random.NextDouble());
                tracker.Observe(new(age, new[] { seed % 7 == 0 ? Math.Round(value) : value }));
            }

            var prognosis = tracker.Predict(explain: true);

            Assert.True(
                prognosis.Remaining is not { } left || (left.Lower <= left.Upper && double.IsFinite(left.Rul + left.Upper)));
            Assert.All(prognosis.Evidence.Curves, curve => Assert.True(curve.Values.All(double.IsFinite), curve.Name));
        });
    }

    private static double Ripple(double age) => 0.2 * Math.Sin(age * age);
}
