using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Records;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Methods.ParticleFilter.Spaces;

/// <summary>Weighted particles, as a column for each thing that they carry.</summary>
internal sealed class ParticleCloud(Floats[][] columns, Floats[] logWeights)
{
    private const int FirstParameter = 3;

    public int Blocks => logWeights.Length;

    public int Count => Blocks * Lanes;

    public Floats[][] Columns => columns;

    public Floats[] States => columns[0];

    /// <summary>Each particle's pace, less the fleet's.</summary>
    public Floats[] Paces => columns[1];

    /// <summary>The mean of the sensor's offset, given each particle's path, as a multiple of the sensor's noise.</summary>
    public Floats[] Offsets => columns[2];

    public Floats[] LogWeights => logWeights;

    /// <summary>Particles from the priors. Where the first reading is to tell the states, they are 0.</summary>
    public static ParticleCloud Draw(StateSpace space, VectorRandom random)
    {
        var blocks = BlocksFor(space.Particles);
        var initial = space.Initial ?? default;
        Floats[][] columns =
        [
            Normal(blocks, initial.Mean, initial.Spread, random),
            Normal(blocks, 0, space.Pace.Spread, random),
            new Floats[blocks],
            .. DrawUnknowns(space, blocks, random),
        ];
        return new(columns, new Floats[blocks]);
    }

    /// <summary>Normal numbers whose mean and spread are exactly as given, since every asset starts from the same ones.</summary>
    public static Floats[] Normal(int blocks, double mean, double spread, VectorRandom random)
    {
        var column = new Floats[blocks];
        random.FillNormal(column);
        Blend(column, 1, column, 0, -Sum(column) / (blocks * Lanes));
        Blend(column, spread / Math.Sqrt(Dot(column, column) / (blocks * Lanes)), column, 0, mean);
        return column;
    }

    /// <summary>Weights that add to 1, from logarithms whose greatest is near 0.</summary>
    public static Floats[] Normalise(Floats[] logWeights)
    {
        // Weights below e^-30 count for nothing, and their squares would be denormal, which is slow.
        Floats[] weights = [.. logWeights];
        ParticleKernels.Clamp(weights, -30, 0);
        Exp(weights, weights);
        Blend(weights, 1 / Sum(weights), weights, 0);
        return weights;
    }

    /// <summary>How many particles of equal weight would be worth as much.</summary>
    public static double EffectiveCount(Floats[] weights) => 1 / Dot(weights, weights);

    public static (double Mean, double Spread) Moments(Floats[] column, Floats[] weights)
    {
        var mean = Dot(column, weights);
        Floats[] centred = [.. column];
        Blend(centred, 1, centred, 0, -mean);
        return (mean, Math.Sqrt(Math.Max(Dot(centred, centred, weights), 0)));
    }

    /// <summary>The column of the parameter with this index among those that are not known.</summary>
    public Floats[] Unknown(int index) => columns[FirstParameter + index];

    public Floats[] Weights() => Normalise(logWeights);

    public ParticleCloud Copy() => new([.. columns.Select(column => column.ToArray())], [.. logWeights]);

    /// <summary>Particles of equal weight that stand for these.</summary>
    public ParticleCloud Resample(Floats[] weights, int blocks, VectorRandom random)
    {
        var ancestors = ParticleKernels.Ancestors(weights, blocks * Lanes, random.NextUniform());
        return new([.. columns.Select(column => ParticleKernels.Gather(column, ancestors, blocks))], new Floats[blocks]);
    }

    public void Restore(RecordReader reader)
    {
        foreach (var column in columns.Append(logWeights))
        {
            var stored = reader.ReadArray<float>();
            if (stored.Length != Count)
            {
                throw new InvalidDataException("The stored particles do not belong to this model.");
            }

            stored.CopyTo(column.Flat());
        }
    }

    public void Write(RecordWriter writer)
    {
        foreach (var column in columns.Append(logWeights))
        {
            writer.WriteArray<float>(column.Flat());
        }
    }

    private static Floats[][] DrawUnknowns(StateSpace space, int blocks, VectorRandom random)
    {
        var priors = Array.FindAll(space.Priors, prior => prior.Spread > 0);
        if (space.PriorFactor is not { } factor)
        {
            return Array.ConvertAll(priors, prior => Normal(blocks, prior.Mean, prior.Spread, random));
        }

        var noises = Array.ConvertAll(priors, _ => Normal(blocks, 0, 1, random));
        var unknowns = Array.ConvertAll(priors, _ => new Floats[blocks]);
        for (var row = 0; row < priors.Length; row++)
        {
            for (var source = 0; source <= row; source++)
            {
                Blend(unknowns[row], 1, noises[source], factor[row][source], source == row ? priors[row].Mean : 0);
            }
        }

        return unknowns;
    }
}
