using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Methods.Laws;

namespace Fleet.Prognostics.Methods.ParticleFilter.Spaces;

/// <summary>What a definition says about its particle filters. Whatever is null is fitted or guessed.</summary>
internal sealed record FilterSettings
{
    private const int MostParticles = 100_000;

    /// <summary>For each law by name, the stated prior of each of its parameters.</summary>
    public required IReadOnlyDictionary<string, Prior?[]> Priors { get; init; }

    public int? Particles { get; init; }

    public int Seed { get; init; }

    /// <summary>Resample after every so many updates, and otherwise only to save the weights from collapse.</summary>
    public int? ResampleEvery { get; init; }

    /// <summary>The time of one step of the law.</summary>
    public double? Step { get; init; }

    /// <summary>The standard deviation of the logarithm of the factor on each step's growth.</summary>
    public double? ProcessNoise { get; init; }

    /// <summary>The standard deviation of the noise that is added to the indicator in each step.</summary>
    public double AdditiveNoise { get; init; }

    /// <summary>The true indicator at age 0.</summary>
    public Prior? Initial { get; init; }

    /// <summary>The indicator at which the damage is zero.</summary>
    public double? Origin { get; init; }

    public string? SensorName { get; init; }

    public double? SensorNoise { get; init; }

    public double? SensorRange { get; init; }

    public double? SensorOffset { get; init; }

    public double? SensorGain { get; init; }

    public static FilterSettings Read(SettingsReader settings, IEnumerable<ILaw> laws)
    {
        var read = new FilterSettings
        {
            Priors = laws.ToDictionary(law => law.Name, law => ReadPriors(settings.Section(law.Name), law)),
            Particles = settings.Integer("particles", 64, MostParticles),
            Seed = settings.Integer("seed", 0, int.MaxValue) ?? 1,
            ResampleEvery = settings.Integer("resample-every", 1, 1000),
            Step = settings.Number("step", double.Epsilon),
            ProcessNoise = settings.Number("process-noise", 0, 5),
            AdditiveNoise = settings.Number("additive-noise", 0) ?? 0,
            Initial = ReadPrior(settings, "initial", positive: false),
            Origin = settings.Number("origin"),
            SensorName = settings.Choice("sensor", "gaussian", "logit"),
            SensorNoise = settings.Number("sensor-noise", double.Epsilon),
            SensorRange = settings.Number("sensor-range", double.Epsilon),
            SensorOffset = settings.Number("sensor-offset", -100, 100),
            SensorGain = settings.Number("sensor-gain", 0.01, 100),
        };
        var describesLogit = (read.SensorRange ?? read.SensorOffset ?? read.SensorGain) is not null;
        if (describesLogit && read.SensorName == "gaussian")
        {
            settings.Refuse("sensor", "logit where sensor-range, sensor-offset or sensor-gain is set");
        }

        // A noise has no meaning without its sensor, so stating one settles the choice.
        var implied = describesLogit ? "logit" : read.SensorNoise is null ? null : "gaussian";
        return read with { SensorName = read.SensorName ?? implied };
    }

    /// <summary>Whether any parameter of the law is stated, so that its damage is in the indicator's own unit.</summary>
    public bool Mentions(ILaw law) => Priors[law.Name].Any(prior => prior is not null);

    /// <summary>Whether the parameter that sets the law's speed is stated.</summary>
    public bool StatesPace(ILaw law) => Priors[law.Name][0] is not null;

    public bool StatesParameters(ILaw law) =>
        law.Parameters.Zip(Priors[law.Name]).All(pair => pair.First.IsOptional || pair.Second is not null);

    /// <summary>Whether nothing about the law and its noises is left to fit.</summary>
    public bool StatesAll(ILaw law) =>
        StatesParameters(law) && SensorNoise is not null && (ProcessNoise is not null || AdditiveNoise > 0);

    /// <summary>The stated priors, and vague ones for the rest.</summary>
    public Prior[] PriorsOf(ILaw law, double damageAtFailure) =>
        [.. law.Parameters.Zip(Priors[law.Name], (parameter, stated) => stated ?? parameter.Vague(damageAtFailure))];

    /// <summary>The stated sensor, which is Gaussian unless something says otherwise.</summary>
    public Sensor StatedSensor(double threshold) =>
        SensorName == "logit" ? new(SensorRange ?? threshold, SensorOffset ?? 0, SensorGain ?? 1) : Sensor.Gaussian;

    private static Prior?[] ReadPriors(SettingsReader settings, ILaw law)
    {
        Prior?[] priors = [.. law.Parameters.Select(parameter => ReadPrior(settings, parameter.Name, parameter.IsLogarithmic))];

        // With no positive term the damage never grows, and no asset would get an answer.
        if (priors.All(prior => prior is { IsLogarithmic: false, Mean: <= 0 }))
        {
            settings.Refuse(law.Parameters[0].Name, "above 0, since a law describes the damage, which grows even where the indicator falls");
        }

        return priors;
    }

    private static Prior? ReadPrior(SettingsReader settings, string name, bool positive)
    {
        if (settings.Numbers(name) is not { } numbers)
        {
            return null;
        }

        var spread = numbers.Length > 1 ? numbers[1] : 0;
        if (numbers.Length > 2 || spread < 0 || (positive && numbers[0] <= 0) || numbers.Any(number => Math.Abs(number) > 1e30))
        {
            settings.Refuse(name, $"a number{(positive ? " above 0" : "")} of at most 1e30, or a mean and a standard deviation");
            return null;
        }

        return positive ? Prior.Positive(numbers[0], spread) : new(numbers[0], spread);
    }
}
