using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Survival;

/// <summary>
/// The product-limit estimate of survival. A life removed at the age of a failure was still at risk of it, and one that entered at that
/// age was not yet.
/// </summary>
internal sealed class KaplanMeier(double[] ages, double[] survivals)
{
    public static KaplanMeier Fit(IEnumerable<(double Entry, double End, bool Failed, double Weight)> lives)
    {
        var ages = new List<double>();
        var survivals = new List<double>();
        var (atRisk, survival) = (0.0, 1.0);
        var changes = lives.Where(life => life.End > life.Entry)
            .SelectMany(life => new[] { (Age: life.Entry, Change: life.Weight, Failed: false), (Age: life.End, Change: -life.Weight, life.Failed) });
        foreach (var tied in changes.GroupBy(change => change.Age).OrderBy(group => group.Key))
        {
            var failures = -tied.Where(change => change.Failed).Sum(change => change.Change);
            if (failures > 0)
            {
                survival *= Math.Max(1 - (failures / atRisk), 0);
                ages.Add(tied.Key);
                survivals.Add(survival);
            }

            atRisk += tied.Sum(change => change.Change);
        }

        return new([.. ages], [.. survivals]);
    }

    public static KaplanMeier Read(RecordReader reader) => new(reader.ReadArray<double>(), reader.ReadArray<double>());

    /// <summary>P(life &gt; age).</summary>
    public double Survival(double age) => StepsUpTo(age) is var steps and > 0 ? survivals[steps - 1] : 1;

    /// <summary>At how many distinct ages past this one a life failed.</summary>
    public int StepsAfter(double age) => ages.Length - StepsUpTo(age);

    public void Write(RecordWriter writer)
    {
        writer.WriteArray<double>(ages);
        writer.WriteArray<double>(survivals);
    }

    private int StepsUpTo(double age) => Array.BinarySearch(ages, age) is var found && found >= 0 ? found + 1 : ~found;
}
