using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Loads;

/// <summary>
/// How an asset is run for a while: a few settings of its conditions, each with its share of the time. Wear is seldom linear in a
/// load, so their mean would not do.
/// </summary>
internal sealed class Duty
{
    private const int MostParts = 6;

    private Duty((double Share, double[] Conditions)[] parts)
    {
        Parts = parts;
        Means = parts is [var only] ? only.Conditions : [.. parts[0].Conditions.Select((_, condition) => Mean(setting => setting[condition]))];
    }

    public (double Share, double[] Conditions)[] Parts { get; }

    /// <summary>Of each condition.</summary>
    public double[] Means { get; }

    public static Duty Steady(double[] conditions) => new([(1, conditions)]);

    public static Duty Read(RecordReader reader, int width) =>
        reader.ReadList(() => (reader.ReadDouble(), Conditions: reader.ReadArray<double>())) is { Length: > 0 and <= MostParts } parts
        && parts.All(part => part.Conditions.Length == width)
            ? new(parts)
            : throw RecordReader.Damaged();

    public double Mean(Func<double[], double> function)
    {
        var mean = 0.0;
        foreach (var (share, conditions) in Parts)
        {
            mean += share * function(conditions);
        }

        return mean;
    }

    public bool IsSteady(int condition) => Parts.All(part => part.Conditions[condition].Equals(Parts[0].Conditions[condition]));

    /// <summary>With one condition held at a value.</summary>
    public Duty With(int condition, double value) =>
        Merged([.. Parts.Select(part => (part.Share, (double[])[.. part.Conditions[..condition], value, .. part.Conditions[(condition + 1)..]]))]);

    /// <summary>This, with another for a share of the time.</summary>
    public Duty Join(Duty other, double share) => share >= 1 ? other : !(share > 0) ? this : Merged(
        [.. Parts.Select(part => (part.Share * (1 - share), part.Conditions)), .. other.Parts.Select(part => (part.Share * share, part.Conditions))]);

    public void Write(RecordWriter writer) => writer.WriteList(Parts, part =>
    {
        writer.WriteDouble(part.Share);
        writer.WriteArray<double>(part.Conditions);
    });

    /// <summary>Joins equal settings, and while they are too many, the two whose mean loses the least variance (Ward 1963).</summary>
    private static Duty Merged(List<(double Share, double[] Conditions)> parts)
    {
        var ranges = parts[0].Conditions.Select((_, at) => parts.Max(part => part.Conditions[at]) - parts.Min(part => part.Conditions[at])).ToArray();
        while (parts.Count > 1)
        {
            var (first, second, least) = (0, 1, double.PositiveInfinity);
            for (var one = 0; one < parts.Count && least > 0; one++)
            {
                for (var other = one + 1; other < parts.Count; other++)
                {
                    var loss = Distance(parts[one].Conditions, parts[other].Conditions, ranges) / ((1 / parts[one].Share) + (1 / parts[other].Share));
                    (first, second, least) = loss < least ? (one, other, loss) : (first, second, least);
                }
            }

            if (least > 0 && parts.Count <= MostParts)
            {
                break;
            }

            var total = parts[first].Share + parts[second].Share;
            var share = total > 0 ? parts[second].Share / total : 0;
            parts[first] = (total, [.. parts[first].Conditions.Zip(parts[second].Conditions, (from, to) => from + (share * (to - from)))]);
            parts.RemoveAt(second);
        }

        return new([.. parts]);
    }

    private static double Distance(double[] one, double[] other, double[] ranges)
    {
        var sum = 0.0;
        for (var condition = 0; condition < ranges.Length; condition++)
        {
            var gap = ranges[condition] > 0 ? (one[condition] - other[condition]) / ranges[condition] : 0;
            sum += gap * gap;
        }

        return sum;
    }
}
