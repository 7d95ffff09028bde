using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Preparation.Pretreatment;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Preparation;

/// <summary>Turns raw readings into observations, in the same way for the library and for running assets.</summary>
internal sealed class Preprocessor(
    FleetDefinition definition, SignalTreatment? treatment, SignalScaler scaler, Indicator indicator, FailureLevel? failureLevel)
{
    private readonly RunningRule? rule = RunningRule.Of(definition);

    /// <summary>How many signals an observation has.</summary>
    public int SignalCount => scaler.Names.Count;

    /// <summary>The names of an observation's signals.</summary>
    public IReadOnlyList<string> SignalNames => scaler.Names;

    public FailureLevel? FailureLevel => failureLevel;

    /// <summary>Whether the indicator is a health index.</summary>
    public bool LearnsIndicator => indicator.IsLearned;

    /// <summary>Null where the library shows too little of them, and in a model of release 0.1. The model stores it, as a tagged field.</summary>
    public Sensors? Sensors { get; private init; }

    public IReadOnlyList<string> Notes => [.. treatment?.Notes ?? [], .. scaler.Notes];

    /// <summary>Reads the settings that belong to no method, so that the reader knows them.</summary>
    public static void CheckSettings(FleetDefinition definition, SettingsReader settings)
    {
        PretreatmentSettings.Read(definition, settings.Section(PretreatmentSettings.Section));
        SignalScaler.CheckSettings(definition, settings.Section("regimes"));
    }

    public static Preprocessor Fit(FleetDefinition definition, IReadOnlyList<Life> library)
    {
        // Only the readings of assets that run show how the sensors behave.
        var rule = RunningRule.Of(definition);
        var sensors = Sensors.Fit(definition, rule is null ? library : Screened(null));
        library = sensors is null && rule is null ? library : Screened(sensors);
        var treatment = SignalTreatment.Fit(definition, library);
        var corrected = library.Select(life => Corrected(life, treatment)).ToList();
        var scaler = SignalScaler.Fit(definition, corrected);
        var indicator = Indicator.Fit(definition, corrected, scaler);
        var ofCorrected = new Preprocessor(definition with { Running = null }, null, scaler, indicator, null);
        return new(definition, treatment, scaler, indicator, FailureLevel.Fit(definition, corrected.Select(ofCorrected.Prepare))) { Sensors = sensors };

        IReadOnlyList<Life> Screened(Sensors? known) => TrainingJob.Unwatched.Map(library, life => new LifeScreen(definition, rule, known).Screened(life));
    }

    public static Preprocessor Read(RecordReader reader, FleetDefinition definition) => new(
        definition,
        reader.ReadOptional(() => SignalTreatment.Read(reader, definition)),
        SignalScaler.Read(reader, definition),
        Indicator.Read(reader, definition),
        reader.ReadOptional(() => FailureLevel.Read(reader)));

    public Preprocessor With(Sensors? sensors) => new(definition, treatment, scaler, indicator, failureLevel) { Sensors = sensors };

    /// <summary>What screens one life's readings, and is part of its state.</summary>
    public LifeScreen NewScreen() => new(definition, rule, Sensors);

    /// <summary>
    /// What corrects one life's doubted signals, and is part of its state. Null where the definition corrects none.
    /// </summary>
    public SignalCorrector? NewCorrector() => treatment?.NewCorrector();

    /// <summary>Reads what a corrector wrote. Where there is none, it reads nothing.</summary>
    public SignalCorrector? ReadCorrector(RecordReader reader) => treatment?.ReadCorrector(reader);

    /// <summary>
    /// Takes a reading that the life's screen and corrector have seen to. The observation uses <paramref name="signals"/>, of
    /// <see cref="SignalCount"/> values, as its storage.
    /// </summary>
    public Observation Observe(Reading reading, Span<double> signals)
    {
        scaler.Scale(reading.Values.Span, signals);
        return new(reading.Time, signals, indicator.Compute(reading.Values.Span, signals));
    }

    public PreparedLife Prepare(Life life)
    {
        var readings = Corrected(NewScreen().Screened(life), treatment).Readings;
        var count = readings.Count;
        var prepared = new PreparedLife(
            life.Id, new double[count], new double[count * SignalCount], new double[count], life.End, life.Failed);
        for (var row = 0; row < count; row++)
        {
            var observation = Observe(readings[row], prepared.Signals.AsSpan(row * SignalCount, SignalCount));
            prepared.Ages[row] = observation.Age;
            prepared.Indicator[row] = observation.Indicator;
        }

        return prepared;
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteOptional(treatment, learned => learned.Write(writer));
        scaler.Write(writer);
        indicator.Write(writer);
        writer.WriteOptional(failureLevel, level => level.Write(writer));
    }

    private static Life Corrected(Life life, SignalTreatment? treatment) => treatment?.NewCorrector() is { } corrector
        ? new(life.Id, [.. life.Readings.Select(corrector.Correct)], life.End, life.Failed)
        : life;
}
