using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Numerics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace Fleet.Prognostics.Tests.Methods.ParticleFilter.Spaces;

[Trait(NarrowProcessorTests.Kernel, "gauges")]
public sealed class GaugeTests
{
    [Fact]
    public void A_Gaussian_sensor_reads_the_damage_on_the_indicators_scale() =>
        AssertResiduals(new DamageGauge(Sensor.Gaussian, new(10, -4)), state => 10 - (4 * state));

    [Fact]
    public void A_logit_sensor_reads_the_log_of_the_odds() => AssertResiduals(
        new DamageGauge(new(100, 0.06, 1.25), new(0, 100)), state => 0.06 + (1.25 * Math.Log(state / (1 - state))));

    [Fact]
    public void Wear_is_read_off_straight_lines_through_the_table() => AssertResiduals(
        new WearGauge([0.1, 0.5, 0.9], [1, 2, 6]), state => 2 + ((state - 0.5) * (state < 0.5 ? 2.5 : 10)));

    private static void AssertResiduals(IGauge gauge, Func<double, double> expected)
    {
        var (states, residuals) = (new Floats[3], new Floats[3]);
        var values = Enumerable.Range(1, 3 * VectorMath.Lanes).Select(step => step * 17 % 49 / 49f).ToArray();
        values.CopyTo(states.Flat());

        gauge.Residuals(states, reading: 3, noise: 0.5, residuals);

        Assert.All(values, (state, index) => Assert.Equal((3 - expected(state)) / 0.5, residuals.Flat()[index], 1e-4));
    }
}
