using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Preparation.Pretreatment;

/// <summary>Corrects the doubted signals of one life, reading by reading, from that life's earlier readings alone.</summary>
internal sealed class SignalCorrector(CorrectionEnsemble ensemble, PatternMemory memory)
{
    private readonly PretreatmentSettings settings = ensemble.Settings;

    /// <summary>
    /// A reference measurement replaces its doubted value. A reading that lacks a value gets no other correction.
    /// </summary>
    public Reading Correct(Reading reading)
    {
        var values = reading.Values.ToArray();
        var pattern = Pattern(reading);
        var test = Test(reading);
        var estimate = pattern.Contains(double.NaN) ? pattern : ensemble.Estimate(memory, pattern);
        foreach (var (position, column) in settings.Doubted.Index())
        {
            var slot = settings.Trusted.Length + position;
            values[column] =
                double.IsFinite(test[slot]) ? test[slot] : double.IsFinite(estimate[slot]) ? estimate[slot] : values[column];
        }

        Remember(reading);
        return reading with { Values = values };
    }

    /// <summary>Learns from a reading without correcting it.</summary>
    public void Remember(Reading reading)
    {
        var (pattern, test) = (Pattern(reading), Test(reading));
        var isWhole = !pattern.Contains(double.NaN);
        if (!test.Contains(double.NaN))
        {
            var errors = ensemble.Errors(memory, isWhole ? pattern : test, test);
            memory.AddTest(test, isWhole ? errors : Array.ConvertAll(errors, _ => double.NaN));
        }

        if (isWhole)
        {
            memory.AddReading(pattern, settings.Memory);
        }
    }

    /// <summary>The reading as a pattern, with the doubted values as they were read.</summary>
    public double[] Pattern(Reading reading) =>
        [.. settings.Trusted.Concat(settings.Doubted).Select(column => reading.Values.Span[column]), reading.Time];

    /// <summary>The reading as a pattern, with its reference measurements. NaN where it has none.</summary>
    public double[] Test(Reading reading) =>
    [
        .. settings.Trusted.Select(column => reading.Values.Span[column]),
        .. settings.Doubted.Select(
            (_, position) => settings.References.Length > 0 ? reading.Values.Span[settings.References[position]] : double.NaN),
        reading.Time,
    ];

    public void Write(RecordWriter writer) => memory.Write(writer);
}
