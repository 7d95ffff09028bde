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
    public static BacktestSummary? Of(Metrics? metrics, WarningSummary? warnings = null) => metrics is { Lives: >= LeastLives }
        ? new(metrics.Lives, metrics.Rmse, metrics.Coverage, metrics.IntervalScore, metrics.FailedBeforeSafe, metrics.Calibration) { Warnings = warnings }
        : null;

    /// <summary>
    /// A stored model's summary has no format of its own, since a restore copies it unread. So one with warnings opens with minus
    /// its number of lives.
    /// </summary>
    public static BacktestSummary Read(RecordReader reader)
    {
        var lives = reader.ReadInt();
        return new(Math.Abs(lives), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), CalibrationCurve.Read(reader))
        {
            Warnings = lives < 0 ? WarningSummary.Read(reader) : null,
        };
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteInt(Warnings is null ? Lives : -Lives);
        Array.ForEach([Rmse, Coverage, IntervalScore, FailedBeforeSafe], writer.WriteDouble);
        Calibration.Write(writer);
        Warnings?.Write(writer);
    }
}
