using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Gpr;

/// <summary>
/// A prior conditioned on a library. Lives are independent given the shared weights, so this takes time in proportion to the
/// count of lives, once, and an asset then pays for its own readings alone.
/// </summary>
internal sealed class GaussianProcess
{
    private readonly LifeSummary library;
    private readonly Triangular precision;
    private readonly double[] whitenedWeights;

    public GaussianProcess(ProcessPrior prior, IEnumerable<LifeSummary> lives)
    {
        Prior = prior;
        var size = prior.FeatureCount;
        var products = new double[(size + 1) * (size + 1)];
        var logVolume = 0.0;
        foreach (var life in lives)
        {
            TensorPrimitives.Add<double>(products, life.Products, products);
            logVolume += life.LogVolume;
        }

        library = new(products, logVolume);
        var matrix = new double[size * size];
        for (var row = 0; row < size; row++)
        {
            products.AsSpan(row * (size + 1), row + 1).CopyTo(matrix.AsSpan(row * size));
            matrix[(row * size) + row] += 1;
        }

        precision = new(matrix, size);
        whitenedWeights = products[(size * (size + 1))..^1];
        precision.Solve(whitenedWeights);
        var misfit = products[^1] - Triangular.Dot(whitenedWeights, whitenedWeights);
        LogLikelihood = -(misfit + logVolume + precision.LogDeterminant) / 2;
    }

    public ProcessPrior Prior { get; }

    /// <summary>The log of the library's marginal likelihood.</summary>
    public double LogLikelihood { get; }

    public static GaussianProcess Read(RecordReader reader) =>
        new(ProcessPrior.Read(reader), [new LifeSummary(reader.ReadArray<double>(), reader.ReadDouble())]);

    /// <summary>The process of a new life at some inputs, free of noise, given that life's own samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Posterior Predict(Samples own, double[] inputs)
    {
        var count = own.Count;
        var known = Array.ConvertAll(own.Inputs, Locate);
        var covariance = new double[count * count];
        var residuals = new double[count];
        for (var row = 0; row < count; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                covariance[(row * count) + column] = Covariance(known[row], known[column]);
            }

            residuals[row] = own.Outputs[row] - known[row].Mean;
        }

        own.AddNoise(covariance, Prior.Noise);
        var factor = new Triangular(covariance, count);
        factor.Solve(residuals);
        var wanted = Array.ConvertAll(inputs, Locate);
        var gains = new double[inputs.Length][];
        var means = new double[inputs.Length];
        for (var point = 0; point < inputs.Length; point++)
        {
            gains[point] = new double[count];
            for (var sample = 0; sample < count; sample++)
            {
                gains[point][sample] = Covariance(wanted[point], known[sample]);
            }

            factor.Solve(gains[point]);
            means[point] = wanted[point].Mean + Triangular.Dot(gains[point], residuals);
        }

        return new(
            means,
            (first, second) => Covariance(wanted[first], wanted[second]) - Triangular.Dot(gains[first], gains[second]),
            Triangular.Dot(residuals, residuals));
    }

    public void Write(RecordWriter writer)
    {
        Prior.Write(writer);
        writer.WriteArray<double>(library.Products);
        writer.WriteDouble(library.LogVolume);
    }

    private Location Locate(double input)
    {
        var features = new double[Prior.FeatureCount];
        Prior.Features(input, features);
        var atNodes = features[..Prior.Nodes];
        precision.Solve(features);
        return new(input, Triangular.Dot(features, whitenedWeights), atNodes, features);
    }

    /// <summary>Outside the nodes, the part of the shared term that they cannot carry stays as unknown as it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Covariance(Location first, Location second)
    {
        var covariance = Kernel.Sum(Prior.Own, first.Input, second.Input) + Triangular.Dot(first.Doubt, second.Doubt);
        return first.Input is < 0 or > 1 && second.Input is < 0 or > 1
            ? covariance + (Kernel.Sum(Prior.Shared, first.Input, second.Input) - Triangular.Dot(first.AtNodes, second.AtNodes))
            : covariance;
    }

    /// <summary>An input, the library's mean there, its shared features, and all its features whitened by the library.</summary>
    private sealed record Location(double Input, double Mean, double[] AtNodes, double[] Doubt);
}

/// <summary>A life's process at some inputs (Paper V, eq. 5).</summary>
/// <param name="Means">At each input.</param>
/// <param name="Covariance">Between two inputs, by their positions.</param>
/// <param name="Misfit">
/// The squared Mahalanobis length of the life's own samples: about their count where the model holds.
/// </param>
internal sealed record Posterior(double[] Means, Func<int, int, double> Covariance, double Misfit);
