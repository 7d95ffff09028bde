using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Numerics;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.ParticleFilter.Filtering;

/// <summary>
/// Weighs the particles by one reading. Given a particle's path, the sensor's offset is linear and Gaussian, so each particle
/// carries the mean of a Kalman filter for it, and all share one variance.
/// </summary>
internal sealed class Correction
{
    /// <summary>Below this effective share of the particles, a reading is taken in parts.</summary>
    private const double Collapse = 0.2;

    private const int MostParts = 12;

    /// <summary>A reading this many noises, and some of the particles' spread, beyond every particle is not explained.</summary>
    private const double Gate = 4;

    private const float LargestResidual = 1e6f;

    private readonly StateSpace space;
    private readonly PooledReading reading;
    private readonly double offsetVariance;
    private readonly double offsetShare;
    private readonly double variance;
    private readonly Floats[] residuals;
    private ParticleCloud cloud;

    public Correction(StateSpace space, ParticleCloud cloud, PooledReading reading, double offsetVariance)
    {
        (this.space, this.cloud, this.reading, this.offsetVariance) = (space, cloud, reading, offsetVariance);
        offsetShare = space.OffsetShare(cloud);
        variance = reading.Variance + (offsetShare * offsetShare * offsetVariance);
        residuals = new Floats[cloud.Blocks];
        FindResiduals();
    }

    /// <summary>The offset's variance after the reading.</summary>
    public double OffsetVariance => offsetVariance * reading.Variance / variance;

    /// <summary>
    /// How far the reading is from the expected one, in standard deviations, and whether any particle explains it.
    /// </summary>
    public (double Innovation, bool Explained) InnovationOf(Floats[] weights)
    {
        var (mean, spread) = ParticleCloud.Moments(residuals, weights);
        var (least, greatest) = ParticleKernels.Range(residuals);
        var margin = (Gate * Math.Sqrt(variance)) + (2 * spread);
        return (mean / Math.Sqrt(variance + (spread * spread)), least < margin && greatest > -margin);
    }

    /// <summary>
    /// The particles after the reading. One that is much sharper than they are is taken as several weaker ones, with the
    /// particles scattered between them (progressive correction: Musso, Oudjane and Le Gland 2001).
    /// </summary>
    /// <param name="leastShare">Resample where the effective share of the particles ends below this.</param>
    /// <param name="carriesUnknowns">Whether the particles carry anything that the process noise does not renew.</param>
    /// <param name="random">For resampling.</param>
    public ParticleCloud Apply(double leastShare, bool carriesUnknowns, VectorRandom random)
    {
        var logWeights = new Floats[cloud.Blocks];
        var left = 1.0;
        for (var part = 1; ; part++)
        {
            var (taken, weights) = LargestPart(left, part == MostParts, logWeights);
            left -= taken;
            if (left > 0)
            {
                cloud = Scatter(weights, part, random);
                FindResiduals();
                continue;
            }

            UpdateOffsets();
            logWeights.CopyTo(cloud.LogWeights, 0);
            return ParticleCloud.EffectiveCount(weights) >= leastShare * cloud.Count ? cloud
                : carriesUnknowns ? Scatter(weights, part, random)
                : cloud.Resample(weights, cloud.Blocks, random);
        }
    }

    public void UpdateOffsets() => Blend(cloud.Offsets, 1, residuals, offsetShare * offsetVariance / variance);

    private (double Part, Floats[] Weights) LargestPart(double left, bool takeAll, Floats[] logWeights)
    {
        var needed = Collapse * cloud.Count;
        for (var part = left; ; part /= 3)
        {
            ParticleKernels.Weigh(cloud.LogWeights, residuals, part / variance, logWeights);
            var weights = ParticleCloud.Normalise(logWeights);
            if (takeAll || part < 1e-6 * left || ParticleCloud.EffectiveCount(weights) >= needed)
            {
                return (part, weights);
            }

            needed = Math.Min(2 * Collapse * cloud.Count, 0.7 * ParticleCloud.EffectiveCount(cloud.Weights()));
        }
    }

    private ParticleCloud Scatter(Floats[] weights, int part, VectorRandom random)
    {
        // Where pace and parameters are all unknown, the readings pin only the rate that they give together, on a curved ridge.
        // Scattering that rate in place of the pace keeps the particles on the ridge.
        var here = space.Anchor is null ? (double?)null : Math.Max(Dot(cloud.States, weights), 0.02 * space.Failure);
        AddLogRates(cloud, here, 1);
        var scattered = KernelSmoothing.Resample(cloud, weights, space.Law.NeedsPositiveDamage, part, random);
        AddLogRates(scattered, here, -1);
        ParticleKernels.Clamp(scattered.States, float.MinValue, float.BitDecrement((float)space.Failure));
        return scattered;
    }

    private void AddLogRates(ParticleCloud particles, double? state, int sign)
    {
        if (state is { } at)
        {
            Blend(particles.Paces, 1, Motion.LogRatesAt(at, space, particles), sign);
        }
    }

    private void FindResiduals()
    {
        space.Gauge.Residuals(cloud.States, reading.Value, space.SensorNoise, residuals);
        ParticleKernels.Clamp(residuals, -LargestResidual, LargestResidual);
        Blend(residuals, 1, cloud.Offsets, -offsetShare);
    }
}
