using Fleet.Prognostics.Methods.Loads;
using Fleet.Studies.Reproduction;
using Fleet.Studies.Simulation;
using static System.FormattableString;
using static Fleet.Prognostics.Tests.Methods.Loads.SpeedFleet;

namespace Fleet.Prognostics.Tests.Methods.ParticleFilter.OwnLaws;

public sealed class OwnLawTests
{
    private const string Arrhenius = "A * exp(-Q / (8.314 * heat))";

    private static FleetDefinition Define(string law, double threshold = 100, params string[] parameters) =>
        new() { Signals = ["wear"], Conditions = ["heat"], Threshold = threshold, Law = law, Parameter = parameters };

    private static IEnumerable<Reading> Along(Func<double, double> wear, double until, double heat = 1) =>
        Enumerable.Range(1, 40).Select(step => new Reading(until * step / 40, new[] { wear(until * step / 40) + (0.05 * Math.Sin(step * step)), heat }));

    /// <summary>Wear under an energy of 80 kJ/mol, at 0.1 in a unit of time at 353.15 K.</summary>
    private static double RateAt(double heat) => 0.1 * Math.Exp(80_000 / 8.314 * ((1 / 353.15) - (1 / heat)));

    [Fact]
    public void The_paris_law_as_an_expression_agrees_with_the_one_of_that_name()
    {
        var named = PaperFilters.Crack();
        var written = named with
        {
            Law = "C * sqrt(x)^m",
            Parameter = [Invariant($"C={CrackCase.Coefficient}"), Invariant($"m={CrackCase.Exponent}")],
            Settings = named.Settings.Where(setting => !setting.Key.Contains("paris")).ToDictionary(),
        };
        foreach (var life in new CrackCase().Lives(3, seed: 1))
        {
            var readings = life.Readings.Take(life.Readings.Count * 2 / 3).ToList();

            var (expected, actual) = (named.Train([]).After(readings).Predict().Remaining!, written.Train([]).After(readings).Predict().Remaining!);

            var allowance = 0.1 * (expected.Upper - expected.Lower);
            Assert.Equal(expected.Rul, actual.Rul, allowance);
            Assert.Equal(expected.Lower, actual.Lower, allowance);
            Assert.Equal(expected.Upper, actual.Upper, 1.5 * allowance);
        }
    }

    [Theory]
    [InlineData("C * (S * sqrt(pi * x))^m", "C=1.7959e-4 S=2 m=3")]
    [InlineData("C * wear^1.5", "C=0.006,0.003")]
    [InlineData("C * x^m", "")]
    public void With_no_library_a_crack_follows_the_closed_form(string law, string parameters)
    {
        // dx/dt = 0.008 x^1.5 from 4 gives x = (0.5 - 0.004 t)^-2, which is 100 at 100.
        var model = Define(law, 100, parameters.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Train([]);

        Assert.Equal(30, Ask(model, Along(age => Math.Pow(0.5 - (0.004 * age), -2), 70)).Remaining!.Rul, 1.5);
    }

    [Theory]
    [InlineData("-k * x", 20, 160.94)]
    [InlineData("k * x", 20, 160.94)]
    [InlineData("-k * age", 20, 126.49)]
    public void A_falling_indicator_follows_a_law_of_its_value_or_of_age(string law, double threshold, double life)
    {
        Func<double, double> wear = law.Contains("age") ? age => 100 - (0.005 * age * age) : age => 100 * Math.Exp(-0.01 * age);

        Assert.Equal(1, Ask(Define(law, threshold).Train([]), Along(wear, 70)).Remaining!.Rul / (life - 70), 0.05);
    }

    [Fact]
    public void Parameters_with_no_prior_are_fitted_to_lives_at_several_temperatures()
    {
        double[] heats = [343.15, 353.15, 363.15, 373.15];
        var library = heats.Select(heat => new Life(new($"{heat}"), [.. Along(age => RateAt(heat) * age, 99 / RateAt(heat), heat)], 100 / RateAt(heat), true));

        var prognosis = Ask(Define(Arrhenius).Train(library), Along(age => 0.1 * age, 400, 353.15), "heat=368.15");

        Assert.Equal(80_000, prognosis.Figure("parameter.Q"), 1500.0);
        Assert.Equal(1, prognosis.Remaining!.Rul / (60 / RateAt(368.15)), 0.05);
    }

    [Fact]
    public void Constants_beyond_the_range_of_a_float_cancel()
    {
        var model = Define("A * heat^6 + 0 * x", 100, "A=1e-49").Train([]);

        Assert.Equal(600, Ask(model, Along(age => 0.1 * age, 400, heat: 1e8)).Remaining!.Rul, 25.0);
    }

    [Theory]
    [InlineData("log(heat - 2)", "has no finite value at x = ")]
    [InlineData("0.01 * (50 - x)", "never reaches the threshold: it all but stops at x = 50")]
    [InlineData("-0.1", "never reaches the threshold, as it leads away")]
    [InlineData("k * log(heat - 2)", "No values of k make the law finite")]
    public void A_law_that_gives_no_failure_says_why(string law, string reason)
    {
        var prognosis = Ask(Define(law).Train([]), Along(age => 0.1 * age, 100));

        Assert.Equal(PrognosisStatus.Unknown, prognosis.Status);
        Assert.Contains(reason, prognosis.Reason);
    }

    [Theory]
    [InlineData("k *", "", "The law 'k *' cannot be read at character 4")]
    [InlineData("system(x)", "", "The law calls 'system', which is no function")]
    [InlineData("k * x", "K=1", "'K' is no parameter of the law, which has k.")]
    [InlineData("k * x", "k=1,-1", "must be NAME=MEAN or NAME=MEAN,SD")]
    [InlineData("", "k=1", "There are parameters, but no law.")]
    [InlineData("-0.1", "", "is not finite on the library's readings, or leads away from the threshold")]
    public void A_wrong_law_is_refused_with_its_remedy(string law, string parameter, string message)
    {
        Life[] library = [new(new("a"), [.. Along(age => age, 99)], 100, failed: true)];

        Assert.Contains(message, Assert.Throws<FleetException>(() => Define(law, 100, parameter.Length > 0 ? [parameter] : []).Train(library)).Message);
    }

    [Fact]
    public void A_change_of_load_stays_sharp_in_a_long_history_of_bounded_size()
    {
        var history = new LoadHistory([0]);
        for (var age = 1; age <= 5000; age++)
        {
            history.Add(age, [age <= 3217 ? 1 : 2], age);
        }

        Assert.Equal(48, history.Spells.Count);
        Assert.Equal(3217, history.Spells.Last(spell => spell.Duty.Means[0] == 1).End);
        Assert.All(history.Spells, spell => Assert.True(spell.Duty.IsSteady(0)));
    }
}
