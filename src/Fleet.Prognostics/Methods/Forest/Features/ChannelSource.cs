using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Forest.Features;

/// <summary>What a channel follows: a signal or a condition, by its position in an observation. With neither, it is the indicator.</summary>
internal readonly record struct ChannelSource(int? Signal = null, int? Condition = null)
{
    // It is stored as one number: signals count up from 0, and conditions count down from below the indicator.
    private const int StoredIndicator = -1;
    private const int StoredFirstCondition = -2;

    public static ChannelSource Indicator => default;

    public static ChannelSource Read(RecordReader reader) => reader.ReadInt() switch
    {
        StoredIndicator => Indicator,
        >= 0 and var stored => new(Signal: stored),
        var stored => new(Condition: StoredFirstCondition - stored),
    };

    public string Name(TrainingSet set) =>
        Signal is { } signal ? set.Preprocessor.SignalNames[signal]
            : Condition is { } condition ? set.Definition.Conditions[condition]
            : "indicator";

    public double Value(in Observation observation) =>
        Signal is { } signal ? observation.Signals[signal]
            : Condition is { } condition ? observation.Conditions[condition]
            : observation.Indicator;

    public void Write(RecordWriter writer) => writer.WriteInt(Signal ?? (StoredFirstCondition - Condition) ?? StoredIndicator);
}
