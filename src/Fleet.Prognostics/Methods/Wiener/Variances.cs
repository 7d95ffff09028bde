using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Wiener;

/// <summary>How lives stray from the typical one, as variances. Time is in typical lives, and wear is progress.</summary>
/// <param name="Start">Of the progress when new.</param>
/// <param name="Pace">Of the pace between lives.</param>
/// <param name="Diffusion">That progress gains in a unit of time.</param>
/// <param name="Wander">That the pace gains in a unit of time.</param>
/// <param name="Noise">Of a reading, at evenly spaced progress from 0 to 1.</param>
internal sealed record Variances(double Start, double Pace, double Diffusion, double Wander, double[] Noise)
{
    private const int SwingsTag = 1;

    /// <summary>The standard deviation of a swing, at evenly spaced progress from 0 to 1. Empty where the indicator never dips.</summary>
    public double[] Swings { get; init; } = [];

    public static Variances Read(RecordReader reader) =>
        reader.EndFields(new Variances(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadArray<double>())
        {
            Swings = reader.ReadTag(SwingsTag) ? reader.ReadArray<double>() : [],
        });

    public double NoiseAt(double progress) => Noise[(int)Math.Clamp(progress * Noise.Length, 0, Noise.Length - 1)];

    public double SwingAt(double progress)
    {
        if (Swings.Length < 2)
        {
            return 0;
        }

        var position = Math.Clamp(progress, 0, 1) * (Swings.Length - 1);
        var knot = Math.Min((int)position, Swings.Length - 2);
        return double.Lerp(Swings[knot], Swings[knot + 1], position - knot);
    }

    public void Write(RecordWriter writer)
    {
        Array.ForEach([Start, Pace, Diffusion, Wander], writer.WriteDouble);
        writer.WriteArray<double>(Noise);
        if (Swings.Length > 0)
        {
            writer.WriteTag(SwingsTag);
            writer.WriteArray<double>(Swings);
        }

        writer.EndFields();
    }
}
