using System.Runtime.CompilerServices;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Gpr;

/// <summary>
/// Paper V's eq. 11: a polynomial mean, a kernel that all lives share, a kernel of each life's own, and noise. The mean and the
/// shared term are a weighted sum of features with standard normal weights. The shared term's features are its values at
/// evenly spaced nodes, whitened (Nyström's method).
/// </summary>
internal sealed class ProcessPrior
{
    /// <summary>The prior standard deviation of each coefficient of the mean, for inputs and outputs of about 1.</summary>
    public const double CoefficientSpread = 5;

    private readonly Triangular nodeFactor;

    /// <param name="degree">Of the mean. At -1 the mean is 0.</param>
    /// <param name="shared">Kernels whose sum all lives share.</param>
    /// <param name="own">Kernels whose sum each life draws for itself.</param>
    /// <param name="noise">What neither explains.</param>
    /// <param name="nodes">How many nodes lie from input 0 to 1, and at least 2.</param>
    public ProcessPrior(int degree, Kernel[] shared, Kernel[] own, Noise noise, int nodes)
    {
        (Degree, Shared, Own, Noise) = (degree, shared, own, noise);
        Nodes = shared.Length > 0 ? nodes : 0;
        var covariance = new double[Nodes * Nodes];
        for (var row = 0; row < Nodes; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                covariance[(row * Nodes) + column] = Kernel.Sum(shared, Node(row), Node(column));
            }

            covariance[(row * Nodes) + row] += 1e-10 * Kernel.Sum(shared, 1, 1);
        }

        nodeFactor = new(covariance, Nodes);
    }

    public int Degree { get; }

    public Kernel[] Shared { get; }

    public Kernel[] Own { get; }

    public Noise Noise { get; }

    public int Nodes { get; }

    public int FeatureCount => Nodes + Degree + 1;

    public static ProcessPrior Read(RecordReader reader) => new(
        reader.ReadInt(-1, 16),
        reader.ReadList(() => Kernel.Read(reader)),
        reader.ReadList(() => Kernel.Read(reader)),
        new Noise(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()),
        reader.ReadInt(0, 256));

    /// <summary>The nodes' features come first, then the mean's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Features(double input, Span<double> features)
    {
        for (var node = 0; node < Nodes; node++)
        {
            features[node] = Kernel.Sum(Shared, Node(node), input);
        }

        nodeFactor.Solve(features[..Nodes]);
        for (var power = 0; power <= Degree; power++)
        {
            features[Nodes + power] = power == 0 ? CoefficientSpread : features[Nodes + power - 1] * input;
        }
    }

    /// <summary>What one life says of the weights, with its own term and its noise integrated out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LifeSummary Summarise(Samples life)
    {
        var (count, width) = (life.Count, FeatureCount + 1);
        var covariance = new double[count * count];
        var columns = new double[width * count];
        var features = StackSpace.Holds(width) ? stackalloc double[width] : new double[width];
        for (var row = 0; row < count; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                covariance[(row * count) + column] = Kernel.Sum(Own, life.Inputs[row], life.Inputs[column]);
            }

            Features(life.Inputs[row], features);
            features[^1] = life.Outputs[row];
            for (var feature = 0; feature < width; feature++)
            {
                columns[(feature * count) + row] = features[feature];
            }
        }

        life.AddNoise(covariance, Noise);
        var factor = new Triangular(covariance, count);
        var products = new double[width * width];
        for (var row = 0; row < width; row++)
        {
            var whitened = columns.AsSpan(row * count, count);
            factor.Solve(whitened);
            for (var column = 0; column <= row; column++)
            {
                products[(row * width) + column] = Triangular.Dot(whitened, columns.AsSpan(column * count));
            }
        }

        return new(products, factor.LogDeterminant + (count * Math.Log(2 * Math.PI)));
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteInt(Degree);
        writer.WriteList(Shared, kernel => kernel.Write(writer));
        writer.WriteList(Own, kernel => kernel.Write(writer));
        Array.ForEach([Noise.Additive, Noise.Relative, Noise.Process], writer.WriteDouble);
        writer.WriteInt(Nodes);
    }

    private double Node(int node) => node / (Nodes - 1.0);
}

/// <summary>What some lives say of the shared weights. Summaries add up.</summary>
/// <param name="Products">
/// The lower triangle of [F y]' C⁻¹ [F y], for features F, outputs y and the lives' own covariance C.
/// </param>
/// <param name="LogVolume">The log of the determinant of 2πC.</param>
internal sealed record LifeSummary(double[] Products, double LogVolume);
