using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Loads;

/// <summary>A stretch of a life, how it was run, and the mean age and mean value of the <paramref name="Count"/> readings of its indicator.</summary>
internal sealed record Spell(double Start, double End, Duty Duty, double Age, double Value, int Count)
{
    public double Length => End - Start;

    public Spell Join(Spell later)
    {
        var share = later.Count == 0 ? 0 : (double)later.Count / (Count + later.Count);
        var duty = Duty.Join(later.Duty, later.Length / (later.End - Start));
        var age = Math.Clamp(double.Lerp(Age, later.Age, share), Start, later.End);
        return new(Start, later.End, duty, age, double.Lerp(Value, later.Value, share), Count + later.Count);
    }
}

/// <summary>
/// One life as a bounded number of spells. A reading's conditions count for the time since the reading before, and one that is missing keeps
/// its last value. Short spells under like loads are joined first, so that a change of load stays sharp.
/// </summary>
/// <param name="columns">Which of the definition's conditions to keep.</param>
internal sealed class LoadHistory(int[] columns)
{
    private const int MostSpells = 48;

    /// <summary>So many of the latest readings stay spells of their own.</summary>
    private const int Unjoined = 4;

    /// <summary>Joining across the whole range of a condition counts as joining spells so many times as long.</summary>
    private const double CostOfChange = 16;

    private readonly List<Spell> spells = [];

    public IReadOnlyList<Spell> Spells => spells;

    /// <summary>The conditions at the last reading. NaN for one that has never had a value.</summary>
    public double[] Last { get; private set; } = Array.ConvertAll(columns, _ => double.NaN);

    public static LoadHistory Of(PreparedLife life, int[] columns, Func<double, double>? transform = null)
    {
        var history = new LoadHistory(columns);
        for (var reading = 0; reading < life.Count; reading++)
        {
            history.Add(life.Ages[reading], life[reading].Conditions, transform?.Invoke(life.Indicator[reading]) ?? double.NaN);
        }

        return history;
    }

    public static LoadHistory Read(RecordReader reader, int[] columns)
    {
        var history = new LoadHistory(columns);
        Func<double> next = reader.ReadDouble;
        history.spells.AddRange(
            reader.ReadList(() => new Spell(next(), next(), Duty.Read(reader, columns.Length), next(), next(), reader.ReadInt(0, int.MaxValue))));
        history.Last = history.spells is [.., var last] ? last.Duty.Means : history.Last;
        var isInOrder = history.spells.Index().All(one => one.Item.Start == (one.Index == 0 ? 0 : history.spells[one.Index - 1].End)
            && one.Item.Start <= one.Item.Age && one.Item.Age <= one.Item.End && double.IsFinite(one.Item.End));
        return history.spells.Count <= MostSpells && isInOrder ? history : throw RecordReader.Damaged();
    }

    /// <summary>The kept conditions of a reading, with the values before in place of those that are missing.</summary>
    public static double[] Carried(ReadOnlySpan<double> conditions, int[] columns, double[] before)
    {
        var kept = new double[columns.Length];
        for (var condition = 0; condition < kept.Length; condition++)
        {
            kept[condition] = double.IsNaN(conditions[columns[condition]]) ? before[condition] : conditions[columns[condition]];
        }

        return kept;
    }

    /// <summary>Takes the next reading. Its value is NaN where it has none.</summary>
    public void Add(double age, ReadOnlySpan<double> conditions, double value)
    {
        var now = Carried(conditions, columns, Last);
        for (var condition = 0; condition < now.Length; condition++)
        {
            // A condition's first value holds for the time before it too.
            for (var spell = 0; spell < spells.Count && double.IsNaN(Last[condition]) && !double.IsNaN(now[condition]); spell++)
            {
                spells[spell] = spells[spell] with { Duty = spells[spell].Duty.With(condition, now[condition]) };
            }
        }

        var hasValue = double.IsFinite(value);
        spells.Add(new(spells is [.., var last] ? last.End : 0, age, Duty.Steady(Last = now), age, hasValue ? value : 0, hasValue ? 1 : 0));
        if (spells.Count > MostSpells)
        {
            var first = CheapestPair();
            spells[first] = spells[first].Join(spells[first + 1]);
            spells.RemoveAt(first + 1);
        }
    }

    /// <summary>Each setting between two ages, with the time spent at it. The last spell goes on past the last reading.</summary>
    public IEnumerable<(double From, double To, Duty Duty)> Between(double from, double to) => spells
        .Select(spell => (From: Math.Max(spell.Start, from), To: ReferenceEquals(spell, spells[^1]) ? to : Math.Min(spell.End, to), spell.Duty))
        .Where(piece => piece.To > piece.From);

    /// <summary>The least and the greatest value of each condition.</summary>
    public (double Least, double Most)[] Ranges() => [.. Last.Select((_, condition) =>
    {
        var values = spells.SelectMany(spell => spell.Duty.Parts, (_, part) => part.Conditions[condition]).ToList();
        return (values.Min(), values.Max());
    })];

    public void Write(RecordWriter writer) => writer.WriteList(spells, spell =>
    {
        writer.WriteDouble(spell.Start);
        writer.WriteDouble(spell.End);
        spell.Duty.Write(writer);
        writer.WriteDouble(spell.Age);
        writer.WriteDouble(spell.Value);
        writer.WriteInt(spell.Count);
    });

    private int CheapestPair()
    {
        Span<double> changes = stackalloc double[spells.Count - Unjoined - 1];
        for (var condition = 0; condition < columns.Length; condition++)
        {
            var (least, most) = (double.MaxValue, double.MinValue);
            foreach (var spell in spells)
            {
                (least, most) = (Math.Min(least, spell.Duty.Means[condition]), Math.Max(most, spell.Duty.Means[condition]));
            }

            for (var first = 0; first < changes.Length && most > least; first++)
            {
                var change = (spells[first + 1].Duty.Means[condition] - spells[first].Duty.Means[condition]) / (most - least);
                changes[first] = Math.Max(changes[first], change * change);
            }
        }

        var (cheapest, leastCost) = (0, double.PositiveInfinity);
        for (var first = 0; first < changes.Length; first++)
        {
            // The allowance makes the earlier of two equal pairs the cheaper, whatever the time unit does to their last bits.
            var cost = (spells[first + 1].End - spells[first].Start) * (1 + (CostOfChange * changes[first]));
            (cheapest, leastCost) = cost < leastCost * (1 - 1e-9) ? (first, cost) : (cheapest, leastCost);
        }

        return cheapest;
    }
}
