using Fleet.Prognostics.Tests.Methods.Loads;
using MathNet.Numerics.Distributions;
using static Fleet.Prognostics.Tests.Methods.Loads.SpeedFleet;

namespace Fleet.Prognostics.Tests.Methods.ParticleFilter.OwnLaws;

public sealed class OwnLawFitTests
{
    private const string Bowl = "a + b * (speed - best)^2";

    private static readonly SpeedFleet Steady = new() { NextSpeed = (_, _, _) => 1000 };

    private static FleetDefinition Define(string law, string parameters = "") => Definition with
    {
        Method = "auto",
        Law = law,
        Parameter = parameters.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        Settings = new Dictionary<string, string> { ["particle-filter.particles"] = "200" },
    };

    /// <summary>Wear of 0.1 + 0.0004 (speed - best)², at speeds from 35 below the best to 25 above it.</summary>
    private static Life[] BowlLives(double best) => [.. Enumerable.Range(0, 6).Select(seed =>
    {
        var (random, readings) = (new Random(seed), new List<Reading>());
        for (double wear = 0, age = 5, speed = 0; wear < 100; age += 5)
        {
            speed = age % 100 == 5 ? best - 35 + (60 * random.NextDouble()) : speed;
            wear += 5 * (0.1 + (0.0004 * Math.Pow(speed - best, 2)));
            readings.Add(new(age, new[] { wear + Normal.Sample(random, 0, 0.3), speed }));
        }

        return new Life(new($"{seed}"), readings, readings[^1].Time, failed: true);
    })];

    [Theory]
    [InlineData("t")]
    [InlineData("time")]
    [InlineData("Age")]
    public void A_name_for_time_is_not_fitted_as_a_constant(string name) =>
        Assert.Contains("Write age", Assert.Throws<FleetException>(() => Define($"k * {name}").Train([])).Message);

    [Theory]
    [InlineData("k * speed^n", 0, "n")]
    [InlineData("k * speed^n", 4, "n")]
    [InlineData("A * exp(-Q / speed)", 0, "Q")]
    [InlineData("A * exp(-Q / speed)", 4, "Q")]
    [InlineData("k * (1 + c * max(speed - 1100, 0))", 4, "c")]
    public void Readings_at_one_load_answer_for_that_load_and_ask_for_the_parameter_at_another(string law, int lives, string parameter)
    {
        var model = Model.Load(Define(law).Train(Steady.Lives(lives)).Save());
        var (life, remaining) = Steady.Run(100);

        var (same, other) = (Ask(model, life.Readings.Take(60)), Ask(model, life.Readings.Take(60), "speed=1200"));

        Assert.Equal(1, same.Remaining!.Rul / remaining(59, 1000), 0.12);
        Assert.DoesNotContain(same.Evidence.Figures, figure => figure.Name == $"parameter.{parameter}");
        Assert.Null(other.Remaining);
        Assert.Contains($"--parameter {parameter}=", other.Reason);
    }

    [Fact]
    public void An_asset_tells_its_own_rate_at_a_load_that_the_library_never_saw()
    {
        var (life, remaining) = new SpeedFleet { NextSpeed = (_, _, _) => 1300 }.Run(100);

        var prognosis = Ask(Define("A * exp(-Q / speed)").Train(Steady.Lives(4)), life.Readings.Take(30));

        Assert.Equal(1, prognosis.Remaining!.Rul / remaining(29, 1300), 0.12);
    }

    [Theory]
    [InlineData(25, "")]
    [InlineData(25, "best=20,10")]
    [InlineData(350, "")]
    public void A_law_whose_parameters_act_together_is_fitted_without_a_hint(double best, string parameters)
    {
        var lives = BowlLives(best);
        var model = Define(Bowl, parameters).Train(lives);

        var prognosis = Ask(model, lives[0].Readings.Take(30));

        Assert.Equal(best, prognosis.Figure("parameter.best"), 1.5);
        Assert.Equal(0.1, prognosis.Figure("parameter.a"), 0.015);
        Assert.Null(model.Caveat);
    }

    [Fact]
    public void A_law_of_the_wrong_form_is_said_to_fit_badly() =>
        Assert.Matches("fits the library badly.* goes with speed", Define("a + b * speed").Train(BowlLives(25)).Caveat);

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void A_law_that_is_ten_times_too_slow_is_said_to_be_and_the_wear_that_was_seen_counts(int lives)
    {
        var model = Model.Load(Define("k * speed", "k=2e-5").Train(Steady.Lives(lives)).Save());
        var (life, remaining) = Steady.Run(100);

        var prognosis = Ask(model, life.Readings.Take(50));

        Assert.Matches(@"The stated law disagrees with .* wear is (9|10|11)(\.\d+)? times as fast", lives > 0 ? model.Caveat : prognosis.Reason);
        Assert.Equal(1, prognosis.Remaining!.Rul / remaining(49, 1000), 0.12);
    }

    [Fact]
    public void Stated_priors_give_honest_bounds_from_three_readings()
    {
        var model = Define("k", "k=0.03,0.01").Train([]);

        var held = Enumerable.Range(0, 60).Select(seed => new Random(seed)).Count(random =>
        {
            var rate = LogNormal.WithMeanVariance(0.03, 1e-4, random).Sample();
            var readings = Enumerable.Range(0, 3).Select(step => new Reading(300 * step, new[] { (300 * step * rate) + Normal.Sample(random, 0, 1), 1 }));
            var (said, truth) = (Ask(model, readings).Remaining!, (100 / rate) - 600);
            return said.Lower <= truth && truth <= said.Upper && said.Upper < 3 * said.Lower;
        });

        Assert.InRange(held, 51, 60);
    }
}
