using System.IO.Hashing;
using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.Loads;
using Fleet.Prognostics.Methods.ParticleFilter.OwnLaws;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Tests.Methods.Loads;

namespace Fleet.Prognostics.Tests.Methods.ParticleFilter.OwnLaws;

[Collection<Fuzzing>]
public sealed class OwnLawFuzzTests
{
    private static readonly string[] Leaves = ["x", "x", "age", "speed", "speed", "a", "b", "0", "1", "2", "3", "0.2", "1e-30", "1e30", "(x - 50)"];
    private static readonly string[] Functions = ["-", "abs", "sqrt", "exp", "ln", "log10", "sin", "tan"];
    private static readonly string[] Forms =
        ["({0} + {1})", "({0} - {1})", "{0} * {1}", "{0} / {1}", "abs({0})^({1})", "({0})^a", "({0})^-3", "({0})^2", "min({0}, {1})", "max({0}, {1})"];
    private static readonly string[] Priors = ["0", "1,0.5", "-2,1", "1e-9,1", "1e90,1e90", "0,1e20"];

    private static readonly Life[] Lives = [.. new SpeedFleet().Lives(2).Select(life => new Life(life, [.. life.Readings.Where((_, row) => row % 8 == 0)]))];

    /// <summary>The harmed bytes only seed the law, so that most cases get past the parser, which has a fuzz test of its own.</summary>
    [Fact]
    public void Any_law_is_refused_or_gives_finite_numbers_or_a_reason() => Fuzz.Run([new byte[64]], 200, 512 << 20, bytes =>
    {
        var random = new Random((int)Crc32.HashToUInt32(bytes));
        var law = bytes is { Length: 64 } && bytes.Max() == 0 ? "a * speed^b" : RandomLaw(random, random.Next(1, 5), Leaves);
        var stated = new OwnLaw(SpeedFleet.Definition with { Law = law }).Parameters.Where(_ => bytes.Any(one => one > 0) && random.Next(2) == 0);
        var definition = SpeedFleet.Definition with
        {
            Method = "particle-filter",
            Law = law,
            Parameter = [.. stated.Select(parameter => $"{parameter.Name}={Priors[random.Next(Priors.Length)]}")],
            Settings = new Dictionary<string, string> { ["particle-filter.particles"] = "64" },
        };
        try
        {
            string[] assumed = law.Contains("speed") && random.Next(2) == 0 ? ["speed=0", $"speed={random.Next(-1, 3) * 1000}@{random.Next(300)}"] : [];
            var model = Model.Load(Model.Train(definition, random.Next(3) == 0 ? Lives[..1] : []).Save());
            var prognosis = SpeedFleet.Ask(model, Lives[1].Readings.Take(7), assumed);
            Assert.True(prognosis.Remaining is { } left ? double.IsFinite(left.Rul + left.Upper) : prognosis.Reason.Length > 0, law);
            return true;
        }
        catch (FleetException)
        {
            return false;
        }
        catch (Exception error) when (error is not Xunit.Sdk.XunitException)
        {
            throw new InvalidOperationException($"{law} with {string.Join(' ', definition.Parameter)}", error);
        }
    });

    [Fact]
    public void The_vector_kernel_agrees_with_the_plain_evaluation()
    {
        var compared = 0;
        foreach (var random in Enumerable.Range(0, 1500).Select(seed => new Random(seed)))
        {
            var text = RandomLaw(random, 3, [.. Leaves.Where(leaf => !leaf.Contains("e30") && !leaf.Contains("e-30"))]);
            var law = new OwnLaw(SpeedFleet.Definition with { Law = text });
            Prior[] priors = [.. law.Parameters.Select(parameter => new Prior(0.37, 1, parameter.IsScale))];
            var duty = law.Columns.Length == 0 ? Duty.Steady([]) : Duty.Steady([1.3]).Join(Duty.Steady([2.1]), random.Next(2) * 0.4);
            var driven = new DrivenLaw(law, priors, new(0.5, 2 - (4 * random.Next(2))), [new(1.7, duty, 1)]);
            var (points, logRates) = (Array.ConvertAll(priors, _ => 0.37), new[] { VectorMath.All(0) });

            driven.LogRates([VectorMath.All(0.11f)], Array.ConvertAll(priors, _ => new[] { VectorMath.All(0.37f) }), logRates);

            if (driven.Rate(driven.Inputs(points), 0.11, 1.7, duty) is < 1e4 and var expected && !text.Contains("tan") && !text.Contains("sin"))
            {
                compared++;
                Assert.True(Math.Abs(Math.Exp(logRates[0][0]) - expected) <= 1e-3 * (1 + expected), $"{text}: {Math.Exp(logRates[0][0])} for {expected}");
            }
        }

        Assert.InRange(compared, 700, 1500);
    }

    private static string RandomLaw(Random random, int depth, string[] leaves) => random.Next(depth == 0 ? 1 : 6) switch
    {
        0 => leaves[random.Next(leaves.Length)],
        1 => $"{Functions[random.Next(Functions.Length)]}({RandomLaw(random, depth - 1, leaves)})",
        _ => string.Format(null, Forms[random.Next(Forms.Length)], RandomLaw(random, depth - 1, leaves), RandomLaw(random, depth - 1, leaves)),
    };
}
