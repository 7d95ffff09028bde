using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Preparation.Pretreatment;

/// <summary>
/// What one life's corrections learn from. A <i>pattern</i> is a reading's trusted values, then its doubted ones, then its
/// age. A <i>test</i> is a pattern whose doubted values were measured, as in a well test.
/// </summary>
internal sealed class PatternMemory
{
    public const int MostTests = 24;

    /// <summary>The latest patterns, as they were read.</summary>
    public List<double[]> Readings { get; } = [];

    public List<double[]> Tests { get; } = [];

    /// <summary>
    /// For each test, the error that each member made in each doubted value before it saw the test. NaN for none.
    /// </summary>
    public List<double[]> Errors { get; } = [];

    public static PatternMemory Read(RecordReader reader)
    {
        var memory = new PatternMemory();
        foreach (var rows in (ReadOnlySpan<List<double[]>>)[memory.Readings, memory.Tests, memory.Errors])
        {
            rows.AddRange(reader.ReadList(reader.ReadArray<double>));
        }

        return memory;
    }

    public void AddReading(double[] pattern, int most) => Add(Readings, pattern, most);

    public void AddTest(double[] pattern, double[] errors)
    {
        Add(Tests, pattern, MostTests);
        Add(Errors, errors, MostTests);
    }

    /// <summary>For each column, the factor that makes its range 1 among all that is remembered and one more pattern.</summary>
    public double[] Scales(double[] pattern)
    {
        var (least, most) = (pattern.ToArray(), pattern.ToArray());
        foreach (var row in Readings.Concat(Tests))
        {
            for (var column = 0; column < row.Length; column++)
            {
                (least[column], most[column]) = (Math.Min(least[column], row[column]), Math.Max(most[column], row[column]));
            }
        }

        return [.. least.Zip(most, (low, high) => high - low > 1e-12 * Math.Abs(high) ? 1 / (high - low) : 0)];
    }

    public void Write(RecordWriter writer)
    {
        foreach (var rows in (ReadOnlySpan<List<double[]>>)[Readings, Tests, Errors])
        {
            writer.WriteList(rows, row => writer.WriteArray<double>(row));
        }
    }

    private static void Add(List<double[]> rows, double[] row, int most)
    {
        rows.Add(row);
        rows.RemoveRange(0, Math.Max(0, rows.Count - most));
    }
}
