using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Wiener;

/// <summary>A Kalman filter's belief about a life's progress and its pace, which is 1 for a typical life.</summary>
internal readonly record struct PaceFilter(
    double Age, double Progress, double Pace, double ProgressVariance, double Covariance, double PaceVariance)
{
    /// <summary>
    /// A reading further than this many standard deviations from what was expected counts as noisier than the others.
    /// </summary>
    private const double Surprise = 4;

    public static PaceFilter New(Variances variances) => new(0, 0, 1, variances.Start, 0, variances.Pace);

    public static PaceFilter Read(RecordReader reader) =>
        new(
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble());

    /// <summary>The belief at a later age, with no new reading.</summary>
    public PaceFilter At(double age, Variances variances)
    {
        var step = age - Age;
        var wander = variances.Wander * step;
        return new(
            age,
            Progress + (Pace * step),
            Pace,
            ProgressVariance + (step * (variances.Diffusion + (2 * Covariance) + (step * (PaceVariance + (wander / 3))))),
            Covariance + (step * (PaceVariance + (wander / 2))),
            PaceVariance + wander);
    }

    public PaceFilter Given(double reading, Variances variances)
    {
        var gap = reading - Progress;
        var total = ProgressVariance + variances.NoiseAt(Progress);
        total *= Math.Max(1, Math.Abs(gap) / (Surprise * Math.Sqrt(total)));
        var kept = 1 - (ProgressVariance / total);
        return new(
            Age,
            Progress + (ProgressVariance / total * gap),
            Pace + (Covariance / total * gap),
            ProgressVariance * kept,
            Covariance * kept,
            Math.Max(PaceVariance - (Covariance * Covariance / total), 1e-12));
    }

    public void Write(RecordWriter writer) =>
        Array.ForEach([Age, Progress, Pace, ProgressVariance, Covariance, PaceVariance], writer.WriteDouble);
}
