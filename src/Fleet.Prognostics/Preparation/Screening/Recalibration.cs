using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Preparation.Screening;

/// <summary>By how much recalibrations have moved one sensor's level.</summary>
/// <param name="Earlier">What those before the last have added to its values.</param>
/// <param name="Last">The first values after the last, which measure it against the signal's course.</param>
/// <param name="IsMeasured">Whether no more values are wanted.</param>
internal sealed record Recalibration(double Earlier, Departure Last, bool IsMeasured = false)
{
    /// <summary>A signal that is followed with such a gain wanders more than it scatters, so its later values would only blur the measure.</summary>
    private const double WanderingGain = 0.6;

    /// <summary>What all have added to the sensor's values.</summary>
    public double Offset => Earlier + Last.Size;

    public static Recalibration Read(RecordReader reader) => new(reader.ReadDouble(), Departure.Read(reader), reader.ReadBool());

    /// <summary>With one more value, from which <see cref="Offset"/> has been taken. One that disagrees with those before it ends the measuring.</summary>
    public Recalibration With(double age, double value, SignalMotion motion) =>
        IsMeasured || Last.Since == age ? this
        : Last.With(age, value + Offset - Earlier, motion) is { Agree: true } longer && motion.Gain < WanderingGain
            ? this with { Last = longer, IsMeasured = longer.Count == SensorLimits.StepValues }
        : this with { IsMeasured = true };

    public void Write(RecordWriter writer)
    {
        writer.WriteDouble(Earlier);
        Last.Write(writer);
        writer.WriteBool(IsMeasured);
    }
}
