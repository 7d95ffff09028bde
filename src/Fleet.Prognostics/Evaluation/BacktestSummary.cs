using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Evaluation;

/// <summary>The figures of a backtest that are kept with a model's version. See <see cref="Metrics"/>.</summary>
internal sealed record BacktestSummary(
    int Lives, double Rmse, double Coverage, double IntervalScore, double FailedBeforeSafe, CalibrationCurve Calibration)
{
    public const int LeastLives = 3;

    /// <summary>Expected against actual failures. Null in a summary that release 0.1 stored.</summary>
    public WarningSummary? Warnings { get; init; }

    /// <summary>Null where fewer than three lives were scored.</summary>
    public static BacktestSummary? Of(Metrics? metrics) => metrics is { Lives: >= LeastLives }
        ? new(metrics.Lives, metrics.Rmse, metrics.Coverage, metrics.IntervalScore, metrics.FailedBeforeSafe, metrics.Calibration)
        : null;

    public static BacktestSummary Read(RecordReader reader) => new(
        reader.ReadInt(),
        reader.ReadDouble(),
        reader.ReadDouble(),
        reader.ReadDouble(),
        reader.ReadDouble(),
        CalibrationCurve.Read(reader));

    public void Write(RecordWriter writer)
    {
        writer.WriteInt(Lives);
        Array.ForEach([Rmse, Coverage, IntervalScore, FailedBeforeSafe], writer.WriteDouble);
        Calibration.Write(writer);
    }
}
