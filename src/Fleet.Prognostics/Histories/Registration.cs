using System.Collections.ObjectModel;

namespace Fleet.Prognostics.Histories;

/// <summary>What a register says of an asset, apart from its events.</summary>
/// <param name="Attributes">Text, or numbers with a decimal point. A value that is missing has no entry.</param>
/// <param name="ObservedFrom">Since when its own failures are on record.</param>
internal sealed record Registration(IReadOnlyDictionary<string, string> Attributes, ClockTime? ObservedFrom = null)
{
    public const int MostAttributes = 100;

    /// <summary>Of an attribute's name, and of its value.</summary>
    public const int LongestText = 256;

    public static Registration None { get; } = new(ReadOnlyDictionary<string, string>.Empty);

    /// <summary>What a later row leaves out stays as it is, and an empty value takes an attribute away.</summary>
    public Registration With(Registration later) => new(
        later.Attributes.UnionBy(Attributes, pair => pair.Key).Where(pair => pair.Value.Length > 0).ToDictionary(),
        later.ObservedFrom ?? ObservedFrom);

    public bool Equals(Registration? other) =>
        other is not null && ObservedFrom == other.ObservedFrom && Attributes.Count == other.Attributes.Count && !Attributes.Except(other.Attributes).Any();

    public override int GetHashCode() => Attributes.Aggregate(ObservedFrom.GetHashCode(), (hash, pair) => hash ^ HashCode.Combine(pair.Key, pair.Value));
}
