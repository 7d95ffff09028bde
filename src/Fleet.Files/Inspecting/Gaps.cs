namespace Fleet.Files.Inspecting;

/// <summary>A silence within a life. Its place is that of the reading after it.</summary>
internal sealed record Gap(string Asset, double From, double To, Place Place);

/// <summary>Finds the steps between readings that are over five times as long as most of the nine steps before them.</summary>
internal sealed class Gaps
{
    private const int Factor = 5;
    private const int LeastSteps = 2;
    private const int MostKept = 10;

    private readonly double[] recent = new double[9];
    private readonly List<Gap> longest = [];
    private long steps;
    private double? last;

    public long Count { get; private set; }

    public IReadOnlyList<Gap> Longest => longest;

    public void StartLife() => (steps, last) = (0, null);

    public void Add(in Entry reading)
    {
        if (last is { } from)
        {
            var step = reading.Time.Value - from;
            var known = (int)Math.Min(steps, recent.Length);
            var shorter = 0;
            foreach (var earlier in recent.AsSpan(0, known))
            {
                shorter += step > Factor * earlier ? 1 : 0;
            }

            if (known >= LeastSteps && 2 * shorter > known)
            {
                Keep(new(reading.Asset, from, reading.Time.Value, reading.Place));
            }

            recent[steps++ % recent.Length] = step;
        }

        last = reading.Time.Value;
    }

    private void Keep(Gap gap)
    {
        Count++;
        longest.Insert(longest.FindLastIndex(other => other.To - other.From >= gap.To - gap.From) + 1, gap);
        longest.RemoveRange(Math.Min(MostKept, longest.Count), Math.Max(0, longest.Count - MostKept));
    }
}
