namespace Fleet.Prognostics.Preparation.Pretreatment;

/// <summary>Judges an ensemble by the reference measurements, each estimated before the ensemble saw it.</summary>
/// <param name="Tests">How many were judged.</param>
/// <param name="AsRead">
/// The root mean square error of the doubted values as they were read, as a share of their range in a life.
/// </param>
/// <param name="Corrected">The same for the ensemble's estimates.</param>
internal sealed record ReferenceCheck(int Tests, double AsRead, double Corrected)
{
    /// <summary>
    /// Each life's first tests, as many as <paramref name="skipped"/>, only teach. The errors are NaN where none is left.
    /// </summary>
    public static ReferenceCheck Of(CorrectionEnsemble ensemble, IEnumerable<IReadOnlyList<Reading>> lives, int skipped)
    {
        var (tests, asRead, corrected) = (0, 0.0, 0.0);
        var (first, width) = (ensemble.Settings.Trusted.Length, ensemble.Settings.Doubted.Length);
        foreach (var life in lives)
        {
            var memory = new PatternMemory();
            var corrector = new SignalCorrector(ensemble, memory);
            var whole = new PatternMemory();
            whole.Readings.AddRange(life.Select(corrector.Pattern).Where(pattern => !pattern.Contains(double.NaN)));
            var scales = whole.Readings.Count > 0 ? whole.Scales(whole.Readings[0]) : [];
            var measure = new KernelRegression(scales, 1);
            int[] doubted = [.. Enumerable.Range(first, width)];
            foreach (var reading in life)
            {
                var (pattern, test) = (corrector.Pattern(reading), corrector.Test(reading));
                if (memory.Tests.Count >= skipped && !pattern.Contains(double.NaN) && !test.Contains(double.NaN))
                {
                    tests++;
                    asRead += measure.SquaredDistance(pattern, test, doubted);
                    corrected += measure.SquaredDistance(ensemble.Estimate(memory, pattern), test, doubted);
                }

                corrector.Remember(reading);
            }
        }

        return new(tests, Math.Sqrt(asRead / (tests * width)), Math.Sqrt(corrected / (tests * width)));
    }
}
