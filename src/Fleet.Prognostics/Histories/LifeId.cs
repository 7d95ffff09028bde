using System.Globalization;
using System.IO.Hashing;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics;

/// <summary>Tells one life from every other in a fleet.</summary>
public sealed record LifeId
{
    private readonly string label = "";
    private readonly int number = 1;

    /// <summary>Names an asset's first life. Set <see cref="Label"/> or <see cref="Number"/> for a later one.</summary>
    public LifeId(string asset)
    {
        ArgumentNullException.ThrowIfNull(asset);
        Asset = asset;
    }

    internal LifeId(string asset, string label, int number, bool imported) => (Asset, this.label, this.number, Imported) = (asset, label, number, imported);

    /// <summary>The asset's name.</summary>
    public string Asset { get; }

    /// <summary>What tells the asset's lives apart, such as a part's serial number. By default empty.</summary>
    /// <exception cref="ArgumentNullException">It is set to null.</exception>
    public string Label
    {
        get => label;
        init => label = value ?? throw new ArgumentNullException(nameof(Label), "Leave the label empty where a life has none.");
    }

    /// <summary>Which of the lives with that asset and label it is, from 1.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is set below 1.</exception>
    public int Number
    {
        get => number;
        init => number = value >= 1 ? value : throw new ArgumentOutOfRangeException(nameof(Number), value, "Lives are numbered from 1.");
    }

    /// <summary>Whether it was imported as history, which has names of its own.</summary>
    internal bool Imported { get; init; }

    /// <summary>Empty where it is a life of the whole asset. Each component has a model of its own, so <see cref="Write"/> leaves it out.</summary>
    internal string Component { get; init; } = "";

    /// <summary>The one order of a library, so that a model does not depend on the order in which its lives arrived.</summary>
    internal static Comparer<LifeId> Order { get; } = Comparer<LifeId>.Create((first, second) =>
        first.Imported != second.Imported ? second.Imported.CompareTo(first.Imported)
        : first.Asset != second.Asset ? string.CompareOrdinal(first.Asset, second.Asset)
        : first.Component != second.Component ? string.CompareOrdinal(first.Component, second.Component)
        : first.Label != second.Label ? string.CompareOrdinal(first.Label, second.Label)
        : first.Number.CompareTo(second.Number));

    /// <summary>
    /// Stands for the life in stored sets, and is as good as a random number by which to sample. It may never change, so it does
    /// not follow <see cref="Write"/>. A new part of the id joins it only where that part is set.
    /// </summary>
    internal long Fingerprint => (long)XxHash3.HashToUInt64(RecordWriter.ToBytes(parts =>
    {
        parts.WriteString(Asset);
        parts.WriteString(Label);
        parts.WriteInt(Number);
        parts.WriteBool(Imported);
        if (Component.Length > 0)
        {
            parts.WriteString(Component);
        }
    }));

    /// <summary>A name to show, such as <c>pump-3 life 2</c>.</summary>
    public override string ToString() =>
        (Imported ? "history " : "") + Asset + (Component.Length > 0 ? $" {Component}" : "") + (Label.Length > 0 ? $" ({Label})" : "")
        + (Number > 1 ? string.Create(CultureInfo.InvariantCulture, $" life {Number}") : "");

    internal static LifeId Read(RecordReader reader) =>
        new(reader.ReadString(), reader.ReadString(), reader.ReadInt(), reader.ReadBool());

    internal void Write(RecordWriter writer)
    {
        writer.WriteString(Asset);
        writer.WriteString(Label);
        writer.WriteInt(Number);
        writer.WriteBool(Imported);
    }
}
