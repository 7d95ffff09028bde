using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using Fleet.Prognostics.Methods.Matching;
using MathNet.Numerics.Distributions;

namespace Fleet.Benchmarks.Kernels;

/// <summary>The best window of 100 points, at any offset, in each of 6,400 random walks of 3,000 points.</summary>
public class SearchBenchmark
{
    private const int Window = 100;

    /// <summary>How much of a walk the search can pass over depends on the query, so the time is a mean over several.</summary>
    private const int Queries = 8;

    private WindowSearch[] library = [];
    private float[][] queries = [];

    [GlobalSetup]
    public void BuildAndCheckAgainstBruteForce()
    {
        var random = new Random(1);
        library = [.. Enumerable.Range(0, 6400).Select(_ => new WindowSearch([Walk(3000, random)], Window))];
        queries = [.. Enumerable.Range(0, Queries).Select(_ => Walk(Window, random))];
        var matches = Array.ConvertAll(queries, query => WindowSearch.Nearest<SquaredDifference>(library, new([query])));
        foreach (var (index, walk) in library.Index())
        {
            var query = queries[index % Queries];
            float Distance(int offset) => TensorPrimitives.Distance(walk.Series(0).Slice(offset, Window), query);
            var found = matches[index % Queries][index];
            if (Distance(found.Offset) > 1.00001 * Enumerable.Range(0, walk.Offsets).Min(Distance))
            {
                throw new InvalidOperationException($"Brute force finds a nearer window in walk {index}.");
            }
        }
    }

    [Benchmark(OperationsPerInvoke = Queries)]
    public long SimilaritySearch()
    {
        var offsets = 0L;
        foreach (var points in queries)
        {
            offsets += WindowSearch.Nearest<SquaredDifference>(library, new([points]))[^1].Offset;
        }

        return offsets;
    }

    private static float[] Walk(int points, Random random)
    {
        var position = 0.0;
        return [.. Normal.Samples(random, 0, 0.01).Take(points).Select(step => (float)(position += step))];
    }
}
