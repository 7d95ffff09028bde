using BenchmarkDotNet.Attributes;
using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.Loads;
using Fleet.Prognostics.Methods.ParticleFilter.Filtering;
using Fleet.Prognostics.Methods.ParticleFilter.OwnLaws;
using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Preparation;
using Fleet.Studies.Reproduction;
using Fleet.Studies.Simulation;

namespace Fleet.Benchmarks.Kernels;

/// <summary>The filter of a tracker, with 1,000 particles under the Paris-Erdogan law of the case <c>crack</c>.</summary>
public class ParticleBenchmarks
{
    private readonly Filter atDepthTen = Start(new(10, 0));
    private readonly Filter nearDepthFour = Start(new(4, 1.15));
    private readonly Filter asExpression = AsExpression(Start(new(10, 0)).Space);

    /// <summary>Each particle runs in the law's own steps until it passes 100, about 390 of them.</summary>
    [Benchmark]
    public object ParticleForecast() => atDepthTen.Predict(age: 0, explain: false)!;

    /// <summary>The same steps, with the law written as an expression.</summary>
    [Benchmark]
    public object OwnLawForecast() => asExpression.Predict(age: 0, explain: false)!;

    /// <summary>Ten steps, one reading of the logit sensor, and systematic resampling.</summary>
    [Benchmark]
    public object ParticleUpdate()
    {
        var filter = nearDepthFour.Copy();
        filter.Update(new PooledReading(Age: 10, Value: -3.7, Count: 1));
        return filter;
    }

    private static Filter AsExpression(StateSpace space)
    {
        var law = new OwnLaw(new() { Law = "C * sqrt(x)^m" });
        Prior[] priors = [Prior.Positive(CrackCase.Coefficient, 0), new(CrackCase.Exponent, 0)];
        return new(space with { Law = new DrivenLaw(law, priors, new(0, 1), [new(0, Duty.Steady([]), space.Step)]), Priors = priors });
    }

    private static Filter Start(Prior depth)
    {
        var set = new TrainingSet(PaperFilters.Crack(), []);
        var stated = FilterSettings.Read(set.Settings(set.Definition.Method), LawCatalog.All);
        var settings = stated with { Initial = depth, Particles = 1000, ResampleEvery = 1 };
        var space = new StatedSpace(settings, set.FailureLevel!, settings.StatedSensor(CrackCase.Thickness), confidence: 0.9);
        return new(space.Complete(new ParisLaw(), firstReading: 0));
    }
}
