using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Evaluation;

/// <summary>
/// The chance of failure that prognoses gave for a time, beside the share of their lives that had failed by then.
/// </summary>
internal sealed record CalibrationCurve(IReadOnlyList<(double Predicted, double Observed)> Points)
{
    private static readonly double[] Levels = [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98];

    /// <summary>
    /// Each level gives a time in each prognosis. The chance there is read back from the distribution, since it is more than
    /// the level at a jump, and less where the horizon cuts the time short.
    /// </summary>
    public static CalibrationCurve Of(IReadOnlyList<ScoredPrognosis> scored)
    {
        var total = scored.Sum(one => one.Weight);
        (double, double) At(double level)
        {
            var (predicted, failed) = (0.0, 0.0);
            foreach (var one in scored)
            {
                var distribution = one.Remaining.Distribution;
                var time = distribution.Quantile(level);
                predicted += one.Weight * distribution.ProbabilityOfFailureBy(time);
                failed += one.Weight * one.IsBelow(time, orEqual: time != distribution.Horizon);
            }

            return (predicted / total, failed / total);
        }

        return new([.. Levels.Select(At).Distinct()]);
    }

    public static CalibrationCurve Read(RecordReader reader) =>
        new(reader.ReadList(() => (reader.ReadDouble(), reader.ReadDouble())));

    public void Write(RecordWriter writer) => writer.WriteList(Points, point =>
    {
        writer.WriteDouble(point.Predicted);
        writer.WriteDouble(point.Observed);
    });

    public bool Equals(CalibrationCurve? other) => other is not null && Points.SequenceEqual(other.Points);

    public override int GetHashCode() => Points.Aggregate(0, HashCode.Combine);
}
