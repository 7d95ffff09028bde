using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Gpr;

/// <param name="definition">The fleet's definition.</param>
/// <param name="level">Where the indicator stands at failure.</param>
/// <param name="learned">Null where the library has no readings, so that each asset is fitted alone.</param>
/// <param name="spread">The blur of the remaining life.</param>
/// <param name="notes">What was chosen.</param>
internal sealed class GprModel(
    FleetDefinition definition, FailureLevel level, Forecaster? learned, double spread, IReadOnlyList<string> notes)
    : IMethodModel
{
    private const int Format = 1;

    /// <summary>Readings that scatter three times as widely as the library's are not of its kind.</summary>
    private const double MostSurprise = 9;

    /// <summary>The added blur of a forecast that lies wholly past the ages that were watched.</summary>
    private const double SpreadBeyond = 0.1;

    public IReadOnlyList<string> Notes => notes;

    public static GprModel Read(RecordReader reader, FleetDefinition definition)
    {
        reader.ReadVersion(Format);
        return new(
            definition,
            FailureLevel.Read(reader),
            reader.ReadOptional(() => Forecaster.Read(reader)),
            reader.ReadDouble(),
            reader.ReadList(reader.ReadString));
    }

    public GprTracker NewTracker() => new(this, new WearRecord(level.Threshold), 0);

    public GprTracker ReadTracker(RecordReader reader)
    {
        var record = new WearRecord(level.Threshold);
        record.Restore(reader);
        return new(this, record, reader.ReadDouble());
    }

    IMethodTracker IMethodModel.NewTracker() => NewTracker();

    IMethodTracker IMethodModel.ReadTracker(RecordReader reader) => ReadTracker(reader);

    public GprPrediction? Extrapolate(WearRecord record, double age) =>
        (learned ?? Forecaster.FromOwnReadings(record, level))?.Extrapolate(record, age);

    public Forecast Conclude(GprPrediction prediction, bool explain)
    {
        var evidence = !explain ? Evidence.None : new Evidence
        {
            Curves = prediction.Curves(definition.Confidence),
            Figures =
            [
                new("mean_path_failure_age", prediction.Start + (prediction.Passage.Central * prediction.Scale.Time)),
                new("threshold", level.Threshold),
                new("surprise", prediction.Passage.Surprise),
                new("share_extrapolated", prediction.Beyond),
            ],
        };
        return new(prediction.Lives.Distribution(spread > 0 ? spread + (SpreadBeyond * prediction.Beyond) : 0), evidence)
        {
            Doubt = learned is not null && prediction.Passage.Surprise > MostSurprise
                ? "Its indicator moves unlike those of the library."
                : null,
        };
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteInt(Format);
        level.Write(writer);
        writer.WriteOptional(learned, forecaster => forecaster.Write(writer));
        writer.WriteDouble(spread);
        writer.WriteList(notes, writer.WriteString);
    }
}

/// <summary>Keeps the whole life's indicator in a few bins.</summary>
internal sealed class GprTracker(GprModel model, WearRecord record, double age) : IMethodTracker
{
    public void Observe(in Observation observation)
    {
        age = observation.Age;
        record.Add(age, observation.Indicator);
    }

    public GprPrediction? Extrapolate() => model.Extrapolate(record, age);

    public Forecast? Predict(bool explain) => Extrapolate() is { } prediction ? model.Conclude(prediction, explain) : null;

    public void Write(RecordWriter writer)
    {
        record.Write(writer);
        writer.WriteDouble(age);
    }
}
