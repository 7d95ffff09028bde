using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Laws;

/// <summary>
/// How a reading z comes from the true level x. Its noise is Gaussian on some scale: z itself, or for the logit sensor of
/// ultrasonic inspection ln(z / (d - z)) = offset + gain × ln(x / (d - x)) + noise (Zio and Di Maio 2013, eq. 14).
/// </summary>
/// <param name="Range">The d of a logit sensor. Null for a Gaussian one.</param>
/// <param name="Offset">Of a logit sensor.</param>
/// <param name="Gain">Of a logit sensor.</param>
internal sealed record Sensor(double? Range, double Offset = 0, double Gain = 1)
{
    /// <summary>A reading at or past an end of the range counts as this near to it.</summary>
    private const double Margin = 1e-15;

    public static Sensor Gaussian { get; } = new(Range: null);

    public string Name => Range is null ? "gaussian" : "logit";

    public static Sensor Read(RecordReader reader) => new(reader.ReadOptionalDouble(), reader.ReadDouble(), reader.ReadDouble());

    /// <summary>A reading, on the scale where its noise is Gaussian.</summary>
    public double Transform(double indicator)
    {
        if (Range is not { } range)
        {
            return indicator;
        }

        var share = Math.Clamp(indicator / range, Margin, 1 - Margin);
        return Math.Log(share / (1 - share));
    }

    /// <summary>The mean of the transformed readings at a true level.</summary>
    public double Expect(double level) => Offset + (Gain * Transform(level));

    /// <summary>The true level at which this is the mean of the transformed readings.</summary>
    public double Level(double transformed) =>
        Range is { } range ? range / (1 + Math.Exp((Offset - transformed) / Gain)) : transformed;

    /// <summary>The logarithm of the transform's slope, which makes likelihoods under different sensors comparable.</summary>
    public double LogSlope(double transformed) =>
        Range is { } range ? Math.Abs(transformed) + (2 * Math.Log(1 + Math.Exp(-Math.Abs(transformed)))) - Math.Log(range) : 0;

    public void Write(RecordWriter writer)
    {
        writer.WriteOptionalDouble(Range);
        writer.WriteDouble(Offset);
        writer.WriteDouble(Gain);
    }
}
