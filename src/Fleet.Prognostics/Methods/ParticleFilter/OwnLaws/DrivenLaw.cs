using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.Loads;
using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Numerics.Expressions;

namespace Fleet.Prognostics.Methods.ParticleFilter.OwnLaws;

/// <summary>From an age on, how an asset is run, and the time that a stride of its particles takes at first.</summary>
internal readonly record struct LoadPhase(double Start, Duty Duty, double Stride);

/// <summary>The definition's law under one asset's loads, as its filter runs it.</summary>
/// <param name="Law">The expression.</param>
/// <param name="Priors">Of its parameters.</param>
/// <param name="Scale">Turns its indicator into damage.</param>
/// <param name="Phases">In order of age. There is at least one.</param>
internal sealed record DrivenLaw(OwnLaw Law, Prior[] Priors, DamageScale Scale, LoadPhase[] Phases) : ILaw
{
    /// <summary>A stride is at least this share of the time since its phase began.</summary>
    private const double Growth = 1.0 / 512;

    public string Name => "stated";

    public bool NeedsPositiveDamage { get; init; }

    public IReadOnlyList<LawParameter> Parameters { get; } =
        [.. Law.Parameters.Zip(Priors, (parameter, prior) => new LawParameter(parameter.Name, _ => prior) { IsLogarithmic = prior.IsLogarithmic })];

    /// <summary>At the start of its last phase.</summary>
    public double LogRate(double damage, ReadOnlySpan<double> values) => Math.Log(Rate(Inputs([.. values]), damage, Phases[^1].Start, Phases[^1].Duty));

    /// <summary>Likewise.</summary>
    public void LogRates(ReadOnlySpan<Floats> damage, Floats[][] values, Span<Floats> logRates)
    {
        var results = new Floats[damage.Length];
        Bind([.. damage], values, results)(Phases[^1].Start);
        results.CopyTo(logRates);
    }

    public Action<double> Bind(Floats[] damage, Floats[][] values, Floats[] logRates)
    {
        var ages = Law.Formula.Inputs.Contains(1) ? new Floats[damage.Length] : null;
        var (duty, program) = (default(Duty), default(VectorProgram));
        return age =>
        {
            if (Phases[PhaseAt(age)].Duty is var now && now != duty)
            {
                (duty, program) = (now, Compile(now, damage, ages, values, logRates));
            }

            ages?.Flat().Fill((float)age);
            program!.Run();
        };
    }

    /// <summary>No stride goes past the end of its phase.</summary>
    public double? StrideFrom(double age)
    {
        // Rounding may leave an age a hair short of the phase that it has reached.
        var phase = PhaseAt(age * (1 + 1e-12));
        var left = phase + 1 < Phases.Length ? Phases[phase + 1].Start - age : double.PositiveInfinity;
        return Math.Min(Math.Max(Math.Max(Phases[phase].Stride, 1e-11 * age), Growth * (age - Phases[phase].Start)), left);
    }

    /// <summary>For <see cref="Rate"/>, from each parameter on the scale of its prior.</summary>
    public double[] Inputs(double[] points) => Law.Inputs(Priors.Zip(points, (prior, point) => prior.Natural(point)));

    /// <summary>How fast the damage grows. NaN where the law has no finite value, and 0 where it runs backwards.</summary>
    public double Rate(double[] inputs, double damage, double age, Duty duty) =>
        duty.Mean(conditions => Math.Max(Law.Rate(inputs, Scale.Indicator(damage), age, conditions) / Scale.Unit, 0));

    private int PhaseAt(double age)
    {
        var phase = Phases.Length - 1;
        while (phase > 0 && Phases[phase].Start > age)
        {
            phase--;
        }

        return phase;
    }

    private VectorProgram Compile(Duty duty, Floats[] damage, Floats[]? ages, Floats[][] values, Floats[] logRates)
    {
        var program = new VectorProgram(damage.Length);
        var parameters = Priors.Select((prior, index) => new VectorInput(
            prior.Spread > 0 ? Operand.Of(values[index], varies: false) : Operand.Number(prior.Mean), prior.IsLogarithmic ? prior.IsNegative ? -1 : 1 : 0));
        var parts = Array.ConvertAll(duty.Parts, part =>
        {
            var compiler = new VectorCompiler(program,
            [
                new(Operand.Of(damage, varies: true).Times(Scale.Unit).Plus(Scale.Origin)),
                new(ages is null ? default : Operand.Of(ages, varies: true)),
                .. part.Conditions.Select(value => new VectorInput(Operand.Number(value))),
                .. parameters,
            ]);
            var log = compiler.LogSize(Law.Tree).Plus(Math.Log(part.Share / Math.Abs(Scale.Unit)));
            return (Log: log, Sign: compiler.Sign(Law.Tree).Times(Math.Sign(Scale.Unit)));
        });
        if (parts is [var only])
        {
            program.Finish(only.Log, only.Sign, logRates);
            return program;
        }

        var sum = parts.Select(part => program.Max(program.WithSign(program.Exponential(part.Log), part.Sign), Operand.Number(0))).Aggregate(program.Add);
        program.Finish(program.LogSize(sum), Operand.Number(1), logRates);
        return program;
    }
}
