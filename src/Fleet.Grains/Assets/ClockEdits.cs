namespace Fleet.Grains.Assets;

/// <summary>The changes of one write to each of an asset's clocks.</summary>
internal sealed class ClockEdits(AssetHead head, ChunkAllowance chunks, int mostLabels)
{
    private readonly Dictionary<string, ClockEdit> clocks = head.Clocks.ToDictionary(clock => clock.Label, clock => new ClockEdit(clock, chunks));

    public IReadOnlyDictionary<string, ClockEdit> ByLabel => clocks;

    public ClockEdit this[string label] => clocks.TryGetValue(label, out var clock) ? clock : clocks[label] = new(Clock.Empty(label), chunks);

    /// <summary>Why the asset cannot take a row with this label, or null.</summary>
    public string? CheckRoom(string label) => clocks.Count >= mostLabels && !clocks.ContainsKey(label)
        ? $"An asset may have {mostLabels} labels of lives. Check the labels, or go on under a new name."
        : null;
}
