using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Evaluation;

/// <summary>How chances of failure within one time compared with what happened. Survivors count.</summary>
/// <param name="Within">That time.</param>
/// <param name="Expected">How many failures they added up to.</param>
/// <param name="Actual">How many there were.</param>
/// <param name="Auc">The chance that a life which failed had been given more than one which did not. Null without both.</param>
/// <param name="Top">How many of the highest chances make the top of the list.</param>
/// <param name="Caught">How many of the failures were among those.</param>
internal sealed record WarningSummary(double Within, double Expected, double Actual, double? Auc, double Top, double Caught)
{
    /// <summary>The share of the list that is its top.</summary>
    public const double TopShare = 0.05;

    public double? Precision => Top > 0 ? Caught / Top : null;

    public double? Recall => Actual > 0 ? Caught / Actual : null;

    /// <summary>Of two periods, or of two components. Each AUC weighs by its failures.</summary>
    public static WarningSummary? Sum(WarningSummary? earlier, WarningSummary? later) => earlier is null || later is null ? earlier ?? later : later with
    {
        Expected = earlier.Expected + later.Expected,
        Actual = earlier.Actual + later.Actual,
        Auc = ((earlier.Auc * earlier.Actual) + (later.Auc * later.Actual)) / (earlier.Actual + later.Actual) ?? earlier.Auc ?? later.Auc,
        Top = earlier.Top + later.Top,
        Caught = earlier.Caught + later.Caught,
    };

    public static WarningSummary Read(RecordReader reader) => new(
        reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadOptionalDouble(), reader.ReadDouble(), reader.ReadDouble());

    public void Write(RecordWriter writer) => Array.ForEach([Within, Expected, Actual, Auc, Top, Caught], writer.WriteOptionalDouble);
}
