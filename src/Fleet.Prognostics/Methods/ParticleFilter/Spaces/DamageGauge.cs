using System.Runtime.CompilerServices;
using Fleet.Prognostics.Methods.Laws;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.ParticleFilter.Spaces;

/// <summary>For particles whose state is the damage itself.</summary>
internal sealed class DamageGauge(Sensor sensor, DamageScale scale) : IGauge
{
    public double Reading(double state) => sensor.Expect(scale.Indicator(state));

    public double State(double reading) => scale.Damage(sensor.Level(reading));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Residuals(Floats[] states, double reading, double noise, Floats[] residuals)
    {
        if (sensor.Range is not { } range)
        {
            var (damage, gain) = (All((float)scale.Damage(reading)), (float)(scale.Unit / noise));
            for (var block = 0; block < states.Length; block++)
            {
                residuals[block] = (damage - states[block]) * gain;
            }

            return;
        }

        var (unit, origin) = (All((float)(scale.Unit / range)), (float)(scale.Origin / range));
        var (slope, shift) = (All((float)(-sensor.Gain / noise)), (float)((reading - sensor.Offset) / noise));
        for (var block = 0; block < states.Length; block++)
        {
            var share = MultiplyAdd(states[block], unit, origin);
            residuals[block] = MultiplyAdd(Log(share) - Log(Floats.One - share), slope, shift);
        }
    }
}
