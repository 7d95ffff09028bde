using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.Loads;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Fleet.Prognostics.Methods.ParticleFilter.OwnLaws;

/// <summary>The definition's law with what is known of its parameters. Each prognosis filters the life's spells afresh.</summary>
/// <param name="definition">The fleet's.</param>
/// <param name="setup">The law and the settings.</param>
/// <param name="fitted">Null where no library shows wear.</param>
/// <param name="known">The conditions that the law names.</param>
internal sealed class OwnLawModel(FleetDefinition definition, OwnLawSetup setup, LawBelief? fitted, KnownLoads known) : IMethodModel
{
    public const int Format = 1;

    /// <summary>A fit to an asset's own readings only shows the particles where to start, as they will be weighed by the same readings.</summary>
    private const double OwnFitWeight = 0.1;

    // A life's own stages tell its scatter only where it has so many, and never show it to be nothing.
    private const int FewestForScatter = 3;
    private const double LeastScatter = 0.03;
    private const double UsualScatter = 0.07;

    public KnownLoads Known => known;

    public IReadOnlyList<string> Notes =>
    [
        fitted is not null ? $"The stated law was fitted to the library{FittedValues(fitted)}."
        : Open is [_, ..] open ? $"With no library, each asset's own readings must tell {string.Join(", ", open)} in the stated law."
        : "The stated law is followed with its stated parameters, which each asset's own readings refine.",
    ];

    private List<string> Open => [.. setup.Law.Parameters.Where(parameter => parameter.Stated is null).Select(parameter => parameter.Name)];

    /// <summary>The rate of wear under a setting of the conditions, halfway from a level to the threshold. It is 0 where the law is no help.</summary>
    public static Func<double[], double> RateAt(OwnLawSetup setup, LawBelief belief, double start, double age)
    {
        var inputs = setup.Law.Inputs(belief.Priors.Select(prior => prior.Natural(prior.Mean)));
        var (sign, halfway) = (setup.Level.Sign(start), (start + setup.Level.Threshold) / 2);
        return conditions => sign * setup.Law.Rate(inputs, halfway, age, conditions) is > 0 and < 1e100 and var rate ? rate : 0;
    }

    public IMethodTracker NewTracker() => new SpellTracker(this, setup.Sensor, new(known.Columns));

    public IMethodTracker ReadTracker(RecordReader reader) => new SpellTracker(this, setup.Sensor, LoadHistory.Read(reader, known.Columns));

    public void Write(RecordWriter writer)
    {
        writer.WriteInt(Format);
        setup.Level.Write(writer);
        writer.WriteOptional(fitted, belief => belief.Write(writer));
        known.Write(writer);
    }

    private string FittedValues(LawBelief belief) => string.Concat(setup.Law.Parameters.Zip(belief.Priors)
        .Where(pair => pair.Second.Spread > 0)
        .Select((pair, index) => Invariant($"{(index == 0 ? ":" : ",")} {pair.First.Name} = {pair.Second.Natural(pair.Second.Mean):G4}")));

    private LoadAnswer Predict(LoadHistory history, IReadOnlyList<Assumption> assumed, bool explain)
    {
        if (history.Spells.FirstOrDefault(spell => spell.Count > 0) is not { } first)
        {
            return new(null);
        }

        if (Array.FindIndex(history.Last, double.IsNaN) is >= 0 and var unread)
        {
            return new(null) { Caution = $"The law needs the condition {known.Names[unread]}, and no reading of this life has it." };
        }

        var isOwnFit = fitted is null && setup.Law.Parameters.Where((_, index) => index != setup.Law.Pace).Any(parameter => parameter.Stated is null);
        var (belief, caution) = fitted is null ? FitOwn(history) : (fitted, null);
        if (belief is null)
        {
            return new(null) { Caution = caution };
        }

        var rateAt = RateAt(setup, belief, setup.Sensor.Level(first.Value), belief.Life / 2 ?? history.Spells[^1].End);
        var future = known.Future(PresentDuty.Of(history, rateAt), assumed);
        var (forecast, obstacle) = new OwnLawFilter(setup, belief, history).Predict(future, known.Names, explain);
        if (forecast is null || !isOwnFit)
        {
            return forecast is null
                ? new(null, future.Describe(known.Names)) { Caution = obstacle }
                : known.Answer(forecast, future, assumed, rateAt, definition.Horizon);
        }

        // Where one life must show the law's shape, the mean rests on a long tail that is a guess.
        forecast = forecast with { Estimate = forecast.Distribution.Capped(definition.Horizon).Quantile(0.5) };
        return (known with { Ranges = history.Ranges() }).Answer(forecast, future, assumed, rateAt, definition.Horizon, "its own readings");
    }

    /// <summary>What one life shows of the open parameters, and of its scatter. Both are null where it shows too little as yet.</summary>
    private (LawBelief? Belief, string? Caution) FitOwn(LoadHistory history)
    {
        var readings = OwnLawFilter.ReadingsOf(history);
        var levels = readings.Select(reading => setup.Sensor.Level(reading.Value)).ToArray();
        var life = new PreparedLife(new(""), [.. readings.Select(reading => reading.Age)], [], levels, readings[^1].Age, Failed: false);

        // A point on the smoothed path is about as sure as the mean of an eighth of the readings.
        var pooling = Math.Max(readings.Count / 8.0, 1) / readings.Select(reading => reading.Variance).Median();
        var noise = OwnLawFilter.NoiseOf(setup, readings) / Math.Sqrt(pooling);
        var stages = LawStage.Of(life, history, setup.Level, Math.Abs(setup.Sensor.Level(readings[^1].Value + noise) - levels[^1]), [], _ => 1);
        var own = stages.Length > 0 ? new ParameterFit(setup.Law, [stages]).Fit(OwnFitWeight) : null;
        var scatter = stages.Length >= FewestForScatter && own is not null ? Math.Max(own.Scatter, LeastScatter) : UsualScatter;
        return Open.Count == 0 ? (new([.. setup.Law.Parameters.Select(one => one.Stated!.Value)], null) { Scatter = scatter }, null)
            : stages.Length < Math.Min(Open.Count, 2) ? default
            : own is not null ? (new(own.Priors, own.Factor) { Scatter = scatter, ModelError = new(0, 0.15) }, null)
            : (null, $"No values of {string.Join(", ", Open)} make the law finite and lead it towards the threshold. Check it, or state them.");
    }

    private sealed class SpellTracker(OwnLawModel model, Sensor sensor, LoadHistory history) : ILoadTracker
    {
        public void Observe(in Observation observation) => history.Add(observation.Age, observation.Conditions, sensor.Transform(observation.Indicator));

        public LoadAnswer Predict(bool explain, Covariates covariates, IReadOnlyList<Assumption> assumed) => model.Predict(history, assumed, explain);

        public void Write(RecordWriter writer) => history.Write(writer);
    }
}
