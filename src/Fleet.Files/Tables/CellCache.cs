namespace Fleet.Files.Tables;

/// <summary>What the cells of a column stand for, worked out once for each of the first few thousand that differ.</summary>
internal sealed class CellCache<T>(Func<string, T> read)
{
    private const int MostKept = 4096;

    private readonly Dictionary<string, T>.AlternateLookup<ReadOnlySpan<char>> known =
        new Dictionary<string, T>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    public T this[ReadOnlySpan<char> cell]
    {
        get
        {
            if (known.TryGetValue(cell, out var value))
            {
                return value;
            }

            var text = cell.ToString();
            return known.Dictionary.Count < MostKept ? known.Dictionary[text] = read(text) : read(text);
        }
    }
}
