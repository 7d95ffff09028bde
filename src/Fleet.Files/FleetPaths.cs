using Fleet.Prognostics.Histories;

namespace Fleet.Files;

/// <summary>
/// Files and folders by what they hold. Events speak of the history, or of the current assets where there is none.
/// </summary>
internal sealed record FleetPaths(IReadOnlyList<string> History, IReadOnlyList<string> Events, IReadOnlyList<string> Current)
{
    /// <summary>How to end the lives of the history that have no event, in place of the ending rules.</summary>
    public EventKind? Ended { get; init; }

    /// <summary>Tables in which each row is a failure.</summary>
    public IReadOnlyList<string> Failures { get; init; } = [];

    /// <summary>Tables in which each row is an installation.</summary>
    public IReadOnlyList<string> Replacements { get; init; } = [];

    /// <summary>Tables with a row for each asset. Their attributes hold for the history too, and their dates for the fleet's own assets alone.</summary>
    public IReadOnlyList<string> Register { get; init; } = [];

    /// <summary>Tables with a row for each life of the history, or for each group of like lives.</summary>
    public IReadOnlyList<string> Lifetimes { get; init; } = [];

    public bool HasEvents => Events.Count + Failures.Count + Replacements.Count > 0;

    public IEnumerable<string> All => [.. History, .. Lifetimes, .. Events, .. Failures, .. Replacements, .. Current, .. Register];
}
