using Fleet.Contracts;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Index;

/// <summary>A number for each asset's value of the attributes that were lately selected by, so that a selection fetches no row from memory.</summary>
internal sealed class AttributeCodes
{
    private const int MostNames = 16;

    private readonly Dictionary<string, CodedAttribute> byName = [];

    public void Set(int position, Registration? registration)
    {
        foreach (var (name, attribute) in byName)
        {
            attribute.Set(position, AssetSelection.ValueOf(registration, null, name));
        }
    }

    /// <summary>Says of a position whether the selection admits the whole asset there. It holds until the next change, and is null where all pass.</summary>
    public Func<int, bool>? Select(List<Slot?> slots, AssetSelection selection)
    {
        var tests = Array.ConvertAll(selection.Conditions, condition => Find(slots, condition.Name).Among(condition.Values));
        return tests.Aggregate(default(Func<int, bool>), (all, test) => all is null ? test : position => all(position) && test(position));
    }

    /// <summary>It starts again where values that are long gone have piled up.</summary>
    private CodedAttribute Find(List<Slot?> slots, string name)
    {
        if (!byName.TryGetValue(name, out var attribute) || attribute.Values > 2 * (slots.Count + 1))
        {
            if (byName.Count == MostNames)
            {
                byName.Clear();
            }

            attribute = byName[name] = new();
            foreach (var slot in slots.OfType<Slot>())
            {
                attribute.Set(slot.Position, AssetSelection.ValueOf(slot.Registration, null, name));
            }
        }

        return attribute;
    }

    private sealed class CodedAttribute
    {
        private readonly Dictionary<string, int> codes = new(StringComparer.OrdinalIgnoreCase) { [""] = 0 };
        private readonly List<int> byPosition = [];

        public int Values => codes.Count;

        public void Set(int position, string value)
        {
            while (byPosition.Count <= position)
            {
                byPosition.Add(0);
            }

            codes.TryAdd(value, codes.Count);
            byPosition[position] = codes[value];
        }

        public Func<int, bool> Among(string[] values)
        {
            var wanted = new bool[codes.Count];
            foreach (var value in values.Where(codes.ContainsKey))
            {
                wanted[codes[value]] = true;
            }

            return position => wanted[position < byPosition.Count ? byPosition[position] : 0];
        }
    }
}
