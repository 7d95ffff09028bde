using BenchmarkDotNet.Attributes;
using Fleet.Prognostics.Methods.Gpr;
using MathNet.Numerics;

namespace Fleet.Benchmarks.Kernels;

/// <summary>Mean and variance at 200 times, from 50 lives of 40 readings that are conditioned on once, and 30 new ones.</summary>
public class GaussianProcessBenchmark
{
    private readonly double[] times = Generate.LinearSpaced(200, 0.5, 1);
    private readonly GaussianProcess process;
    private readonly Samples asset;

    public GaussianProcessBenchmark()
    {
        var random = new Random(1);
        var prior = new ProcessPrior(
            degree: -1,
            shared: [new(KernelKind.SquaredExponential, 1, Math.Sqrt(0.1))],
            own: [new(KernelKind.Linear, 0.1), new(KernelKind.SquaredExponential, 0.01, Math.Sqrt(0.025))],
            new Noise(Additive: 1e-3, Relative: 0, Process: 0),
            PriorFitting.Nodes);
        process = new(prior, Enumerable.Range(0, 50).Select(_ => prior.Summarise(Life(40, 1, random))));
        asset = Life(30, 0.5, random);
    }

    [Benchmark]
    public (double[] Means, double[] Variances) GaussianProcessPrediction()
    {
        var posterior = process.Predict(asset, times);
        return (posterior.Means, [.. Enumerable.Range(0, times.Length).Select(time => posterior.Covariance(time, time))]);
    }

    private static Samples Life(int readings, double until, Random random)
    {
        var ages = Enumerable.Range(0, readings).Select(_ => until * random.NextDouble()).Order();
        return new(Form.StateOverTime, [.. ages.Select(age => new WearPoint(age, age * age))]);
    }
}
