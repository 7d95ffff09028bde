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
    public static Variances Read(RecordReader reader) =>
        new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadArray<double>());

    public double NoiseAt(double progress) => Noise[(int)Math.Clamp(progress * Noise.Length, 0, Noise.Length - 1)];

    public void Write(RecordWriter writer)
    {
        Array.ForEach([Start, Pace, Diffusion, Wander], writer.WriteDouble);
        writer.WriteArray<double>(Noise);
    }
}
