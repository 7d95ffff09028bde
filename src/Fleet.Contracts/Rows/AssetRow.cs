using Fleet.Prognostics.Histories;

namespace Fleet.Contracts;

/// <summary>All that rankings and the library need to know of an asset, so that neither wakes it.</summary>
/// <param name="Asset">Which asset.</param>
/// <param name="ReadingCount">Over all its lives.</param>
/// <param name="LibraryRevision">Changes whenever its registration or one of its ended lives may have.</param>
/// <param name="Lives">Its entries in the library. They are derived from its events, so each stands there exactly once.</param>
/// <param name="Outlook">The prognosis of its life in service, where it has one.</param>
[GenerateSerializer, Immutable]
internal sealed record AssetRow(AssetKey Asset, long ReadingCount, long LibraryRevision, EndedLife[] Lives, Outlook? Outlook)
{
    /// <summary>A copy of what the asset's head holds. Null where that is nothing.</summary>
    [Id(0)]
    public Registration? Registration { get; init; }

    /// <summary>Of its life in service, where that has readings.</summary>
    [Id(1)]
    public ReadingSpan? Readings { get; init; }

    /// <summary>Whether the asset holds something that release 0.1 lacks, which decides the format of a backup.</summary>
    [Id(2)]
    public bool HasDetails { get; init; }

    /// <summary>
    /// The lives that neither <see cref="Lives"/> nor the outlook can tell: those that are tentative, and the one with no end, as it was divided
    /// and whatever a model makes of it. An ordinary life in service does not stand here.
    /// </summary>
    [Id(3)]
    public (EndedLife[] Tentative, EndedLife? Open)? OtherLives { get; init; }

    /// <summary>
    /// A row for each component that it has events of, or that the model has. Its own lives are then those that any other component has, and its own
    /// outlook has no numbers.
    /// </summary>
    [Id(4)]
    public AssetRow[]? Components { get; init; }

    /// <summary>Of a row among the <see cref="Components"/> of another.</summary>
    [Id(5)]
    public string? Component { get; init; }

    /// <summary>Of such a row: whether the asset has no event of that component, so that the row has an outlook and no lives.</summary>
    [Id(6)]
    public bool Inherits { get; init; }

    /// <summary>Where it has no outlook, and would have one if assets ran on after a failure: the generation under which that was found.</summary>
    [Id(7)]
    public long? IdleSince { get; init; }

    /// <summary>Null for one of the fleet's own assets, and in a row of release 0.1.</summary>
    [Id(8)]
    public HistoryState? History { get; init; }

    /// <summary>What is ranked, planned and watched: each of its components that is in service, or else itself.</summary>
    public IEnumerable<AssetRow> InService() => (Components ?? [this]).Where(row => row.Outlook is not null).Select(row => Components is null ? row : row with
    {
        ReadingCount = ReadingCount,
        Registration = Registration,
        Lives = row.Inherits ? Lives : row.Lives,
        OtherLives = row.Inherits ? OtherLives : row.OtherLives,
        Outlook = row.Outlook! with { Usage = Outlook?.Usage },
    });

    /// <summary>The latest time on its clock that any of its lives has, and the latest date where that clock is usage. Lifetimes have no dates.</summary>
    public (double Time, double Date) Latest()
    {
        var (time, date) = (double.NegativeInfinity, double.NegativeInfinity);
        foreach (var row in (Components ?? []).Append(this))
        {
            time = Math.Max(time, row.Outlook?.Time ?? time);
            date = Math.Max(date, (row.Outlook?.Usage ?? Usage.None).Over(row.Outlook?.Meter).Counter?.Instant ?? date);
            foreach (var life in row.Lives.Concat(row.OtherLives?.Tentative ?? []).Where(life => !Asset.Imported || life.Entry is null))
            {
                (time, date) = (Math.Max(time, life.End), Math.Max(date, life.Dates?.End ?? date));
            }
        }

        return (time, date);
    }

    /// <summary>Each ended life once.</summary>
    public IEnumerable<LibraryEntry> Entries() =>
        from row in Components?.Where(row => !row.Inherits).Append(this) ?? [this]
        from life in row.Lives
        where row.Component is not null || !HasOwnComponents || (life.Failed && !Array.Exists(Components!, IsOther))
        select new LibraryEntry(Asset, life) { Component = row.Component };

    private bool HasOwnComponents => Components is not null && Array.Exists(Components, row => !row.Inherits);

    /// <summary>Release 0.1 stored no spans.</summary>
    private bool LacksSpans => ReadingCount > 0 && OtherLives is null && Readings is null && Array.TrueForAll(Lives, life => life.Readings is null);

    /// <summary>The components that a fleet's rows show, or one empty name.</summary>
    public static string[] ComponentsOf(IReadOnlyCollection<AssetRow> rows) => LifeDivision.OfFleet(
        rows.SelectMany(row => row.Components ?? []).Where(row => !row.Inherits).Select(row => row.Component!),
        rows.Any(row => Array.Exists(row.Lives, life => life.Failed) || row.OtherLives?.Open?.Began == LifeStart.AfterFailure));

    /// <summary>The records of a whole fleet. Imported history also has the attributes of the asset with its name, and its own come first.</summary>
    public static List<LifeRecord> RecordsOf(IReadOnlyCollection<AssetRow> rows)
    {
        var components = ComponentsOf(rows);
        var registered = rows.Where(row => row is { Asset.Imported: false, Registration: not null })
            .ToDictionary(row => row.Asset.Name, row => row.Registration!);
        AssetRow WithRegister(AssetRow row) => row.Asset.Imported && registered.TryGetValue(row.Asset.Name, out var shared)
            ? row with { Registration = new Registration(shared.Attributes).With(row.Registration ?? Registration.None) }
            : row;
        return [.. rows.Select(WithRegister).SelectMany(row => components.SelectMany(row.Records))];
    }

    /// <summary>With the outlook of its life in service, which then need not stand twice if it is an ordinary one.</summary>
    public AssetRow With(Outlook outlook) => this with
    {
        Outlook = outlook,
        OtherLives = this is { Component: null, Components: null, OtherLives: ([], var open) } && open == OpenAs(outlook) ? null : OtherLives,
    };

    /// <summary>Without the distributions of its prognoses, which are most of its size.</summary>
    public AssetRow WithoutNumbers() => Outlook is null && Components is null ? this : this with
    {
        Outlook = Outlook is null ? null : Outlook with { Remaining = null, Hazard = null },
        Components = Components is null ? null : Array.ConvertAll(Components, row => row.WithoutNumbers()),
    };

    /// <summary>The lives of a component, or with no name of the whole asset. For a fleet's table of lifetimes, use <see cref="RecordsOf"/>.</summary>
    public IEnumerable<LifeRecord> Records(string component = "")
    {
        if (Array.Find(Components ?? [], row => row.Component == component) is { Inherits: false } own)
        {
            return (own with { Registration = Registration }).OwnRecords(component);
        }

        return component.Length == 0 ? OwnRecords("") : OwnRecords(component).Select(life => life with
        {
            End = life.End is { } end ? LifeDivision.AsSeenBy(component, end) : null,
            Began = life.Began == LifeStart.Installation ? LifeStart.WithAsset : life.Began,
        });
    }

    private static bool IsOther(AssetRow row) => row is { Component: EventDetails.OtherComponent, Inherits: false };

    private EndedLife OpenAs(Outlook outlook) =>
        new(outlook.Label, 1 + Lives.Count(life => life.Label == outlook.Label), outlook.Start, outlook.Time, false) { Readings = Readings };

    /// <summary>One that has never been readable has no life in service, as nothing is known of it.</summary>
    private IEnumerable<LifeRecord> OwnRecords(string component)
    {
        var lacksSpans = LacksSpans;
        var open = OtherLives?.Open ?? (Outlook is { } outlook && Components is null && Component is null && (ReadingCount, LibraryRevision) != (0, 0)
            ? OpenAs(outlook)
            : null);
        LifeRecord Record(EndedLife life, LifeEvent? end) => new(
            new(Asset.Name, life.Label, life.Number, Asset.Imported) { Component = component },
            new(life.Start),
            end,
            lacksSpans ? Throughout(life.Start, life.End) : life.Readings,
            Registration ?? Registration.None)
        {
            Began = life.Began,
            IsTentative = life.IsTentative,
            Seen = end is null && life.Readings is null && life.End > life.Start ? new(life.End) : null,
            Dates = life.Dates is var (first, last, rate) ? new(first, last, rate) : null,
        };

        var ended = Lives.Concat(OtherLives?.Tentative ?? []).Select(life => Record(life, life.ToEvent()));
        return open is { } running ? ended.Append(Record(running, null)) : ended;
    }

    /// <summary>Stands in for a span that was not stored: the life was watched from its start, with an equal share of the readings.</summary>
    private ReadingSpan? Throughout(double start, double last) =>
        last > start ? new(new(start), new(last), Math.Max(2, ReadingCount / (Lives.Length + (Outlook is null ? 0 : 1)))) : null;
}
