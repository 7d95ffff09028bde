using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Tests.Methods.ParticleFilter;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace Fleet.Prognostics.Tests.Methods.Laws;

public sealed class LawTests
{
    private const double Start = 2;
    private const double Failure = 10;

    /// <summary>Each law's parameters, and the time from 2 to 10: the integral of dx over the rate, in closed form.</summary>
    private static readonly Dictionary<string, (string Law, double[] Values, double Time)> Cases = new()
    {
        ["linear"] = ("linear", [0.02], 8 / 0.02),
        ["exponential"] = ("exponential", [0.01, 0.003], Math.Log(0.04 / 0.016) / 0.003),
        ["pure exponential"] = ("exponential", [0, 0.004], Math.Log(5) / 0.004),
        ["norton"] = ("norton", [3e-4, 6, 300, 290e3, 1100], 8 / (3e-4 * Math.Pow(300, 6) * Math.Exp(-290e3 / (8.314 * 1100)))),
        ["paris"] = ("paris", [0.1, 1.3, 0.12],
            (Math.Pow(10, 0.35) - Math.Pow(2, 0.35)) / (0.035 * Math.Pow(0.12 * Math.Sqrt(Math.PI), 1.3))),
        ["paris with m = 2"] = ("paris", [0.1, 2, 0.12], Math.Log(5) / (0.1 * 0.0144 * Math.PI)),

        // The rate is 0.0002 (x + 1)(x + 4).
        ["polynomial"] = ("polynomial", [0.0008, 0.001, 0.0002], Math.Log(11.0 / 14 / (3.0 / 6)) / 0.0006),
        ["curve-fitting"] = ("curve-fitting", [100, 5, -0.5], (200 * (Math.Sqrt(10) - Math.Sqrt(2))) + 40),

        // With m = -2 the slowness is a polynomial: π x h² / C, where h = (1 + x / 20)³.
        ["global-function"] =
            ("global-function", [1, -2, 1, 1, 3, 3, 1, 20], 400 * Math.PI * (Quadrature(1.5) - Quadrature(1.1))),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Fact]
    public void Every_law_has_a_case() =>
        Assert.Equal(LawCatalog.All.Select(law => law.Name).Order(), Cases.Values.Select(one => one.Law).Distinct().Order());

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fitted_law_takes_the_time_that_its_integral_gives(string name)
    {
        var (law, values) = Prepare(name);

        var (_, logDuration) = WearGauge.Integrate(law, values, Start, Failure, new DamageGauge(Sensor.Gaussian, new(0, 1)));

        Assert.Equal(1, Math.Exp(logDuration) / Cases[name].Time, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_stated_law_without_noise_fails_when_its_integral_says(string name)
    {
        var (law, values, time) = Cases[name];
        var parameters = LawCatalog.Find(law)!.Parameters.Zip(values, (one, value) => $"{law}.{one.Name}={value}");
        var model = Filters.Train(
            Failure, $"initial={Start} step={time / 2000} process-noise=0 sensor-noise=0.1 {string.Join(' ', parameters)}");

        Assert.Equal(1, model.Predict([(0, Start)]).Remaining!.Rul / time, 0.003);
    }

    [Theory]
    [MemberData(nameof(Names))]
    [Trait(NarrowProcessorTests.Kernel, "laws")]
    public void The_vector_form_of_a_law_agrees_with_the_plain_one(string name)
    {
        var (law, values) = Prepare(name);
        var damage = Enumerable.Range(0, VectorMath.Lanes).Select(lane => 0.001f * (1 << lane)).ToArray();
        var (states, logRates) = (new Floats[1], new Floats[1]);
        damage.CopyTo(states.Flat());

        law.LogRates(states, [.. values.Select(value => new[] { VectorMath.All((float)value) })], logRates);

        Assert.All(damage, (one, lane) => Assert.Equal(law.LogRate(one, values), logRates[0][lane], 1e-4));
    }

    [Fact]
    public void A_logit_sensor_follows_its_equation_and_can_be_inverted()
    {
        var sensor = new Sensor(100, 0.06, 1.25);

        Assert.Equal(0.06 + (1.25 * Math.Log(20.0 / 80)), sensor.Expect(20), 1e-12);
        Assert.Equal(20, sensor.Level(sensor.Expect(20)), 1e-9);
        Assert.Equal(Math.Log(100.0 / (20 * 80)), sensor.LogSlope(sensor.Transform(20)), 1e-12);
    }

    /// <summary>The integral of (s - 1) s^6.</summary>
    private static double Quadrature(double end) => (Math.Pow(end, 8) / 8) - (Math.Pow(end, 7) / 7);

    private static (ILaw Law, double[] Values) Prepare(string name)
    {
        var law = LawCatalog.Find(Cases[name].Law)!;
        return (law, [.. law.Parameters.Zip(Cases[name].Values, (one, value) => one.IsLogarithmic ? Math.Log(value) : value)]);
    }
}
