using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Hazard;

/// <summary>A small tree whose value is the log of a hazard ratio. Node n has the children 2n + 1 and 2n + 2.</summary>
/// <param name="Features">What each node splits on, or -1 for a leaf.</param>
/// <param name="Limits">A value above its node's goes to the second child, and a missing one to the first.</param>
/// <param name="Values">Of each node, as if it were a leaf.</param>
internal sealed record PoissonTree(int[] Features, double[] Limits, double[] Values)
{
    public static PoissonTree Read(RecordReader reader, int width)
    {
        var tree = new PoissonTree(reader.ReadArray<int>(), reader.ReadArray<double>(), reader.ReadArray<double>());
        var count = tree.Features.Length;
        return count > 0 && tree.Limits.Length == count && tree.Values.Length == count
            && tree.Features.Index().All(node => node.Item < 0 || (node.Item < width && (2 * node.Index) + 2 < count))
            ? tree
            : throw RecordReader.Damaged();
    }

    public double Predict(ReadOnlySpan<double> row)
    {
        var node = 0;
        while (Features[node] >= 0)
        {
            node = Child(node, row);
        }

        return Values[node];
    }

    /// <summary>Adds its value for each stretch, in one walk that parts only where the stretch decides.</summary>
    public void AddByStretch(ReadOnlySpan<double> row, Span<double> sums, int node = 0, int firstStretch = 0)
    {
        while (Features[node] > HazardFeatures.Stretch)
        {
            node = Child(node, row);
        }

        if (Features[node] < 0)
        {
            foreach (ref var sum in sums)
            {
                sum += Values[node];
            }

            return;
        }

        var below = (int)Math.Clamp(Limits[node] + 1 - firstStretch, 0, sums.Length);
        AddByStretch(row, sums[..below], (2 * node) + 1, firstStretch);
        AddByStretch(row, sums[below..], (2 * node) + 2, firstStretch + below);
    }

    /// <summary>Adds to each feature the change in value at the splits that it decides on the row's way (Saabas 2014).</summary>
    public void Credit(ReadOnlySpan<double> row, Span<double> byFeature)
    {
        for (var node = 0; Features[node] >= 0; node = Child(node, row))
        {
            byFeature[Features[node]] += Values[Child(node, row)] - Values[node];
        }
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteArray<int>(Features);
        writer.WriteArray<double>(Limits);
        writer.WriteArray<double>(Values);
    }

    private int Child(int node, ReadOnlySpan<double> row) => (2 * node) + (row[Features[node]] > Limits[node] ? 2 : 1);
}
