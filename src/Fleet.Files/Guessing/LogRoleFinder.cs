using Fleet.Files.Columns;
using Fleet.Files.Formats;
using Fleet.Files.Spellings;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Guessing;

/// <summary>Finds the columns that a log of work orders has beside its asset: the kind of work, the date that counts, and the details.</summary>
/// <param name="view">The table.</param>
/// <param name="options">They speak of all logs, so a column that they name may be absent here.</param>
internal sealed class LogRoleFinder(TableView view, ReadOptions options)
{
    private const int MostGuessedWords = 30;

    private readonly Dictionary<string, EventKind> given = options.EventWords.ToDictionary(pair => Folded.Name(pair.Word), pair => pair.Kind);

    /// <summary>The column that <c>--event</c> names, or else one whose name or whose words leave no doubt.</summary>
    public Column? SureKind() => options.Event == "none" ? null : view.FirstOf(options.Event) ?? (view.Mentioned(options.FailureFlag) is not null ? null
        : view.Columns.Where(HasGivenWord).OrderBy(NameRank).FirstOrDefault()
            ?? (view.Named("event") is { HoldsEvents: true } ? null : view.Columns.FirstOrDefault(column => NameRank(column) == 0 && KnownShare(column) > 0)));

    /// <summary>A column that is called so, or that is mostly words for work. Where each row has a kind already, they must say otherwise.</summary>
    public Column? LikelyKind(Roles roles, Purpose purpose) => options.Event == "none" ? null : view.Free(roles)
        .Where(column => !LogColumnNames.IsCause(column.Name) && column.Seen > 0)
        .Select(column => (Column: column, Rank: NameRank(column), Share: KnownShare(column)))
        .Where(own => own.Rank == 0 || (own.Share > 0 && own.Rank == 1) || (own.Share >= 0.5 && purpose == Purpose.Events)
            || (own.Share > 0 && SortsFailuresOut(own.Column, own.Share)))
        .OrderBy(own => (own.Share == 0, own.Rank, -own.Share))
        .Select(own => own.Column)
        .FirstOrDefault();

    /// <summary>A column of text that may hold the kinds, although none of its words is known.</summary>
    public Column? PossibleKind(Roles roles) =>
        options.Event == "none" ? null : view.Free(roles).FirstOrDefault(column => NameRank(column) == 1 && column.Kind == CellKind.Text);

    /// <summary>For the message where no column of kinds is found: a sentence on one that has a few words, or nothing.</summary>
    public string Candidate(Roles roles) => view.Free(roles)
        .Where(column => column is { Kind: CellKind.Text, Varies: true } && view.Sample.Repeats(column))
        .FirstOrDefault(column => view.Sample.CountDistinct(column) <= MostGuessedWords) is { } found
            ? $"If {Wording.Quote(found.Name)}, which has {Wording.List(Cells(found).Distinct(), 4)}, says what each row is, name it with --event. "
            : "";

    /// <summary>
    /// With the column that marks the failures: one of marks and empty cells, or one of any flags that stands unread beside the kinds of work.
    /// Other flags, such as 1 and 0, stay what says how a life ended.
    /// </summary>
    public Roles WithBreakdown(Roles roles, Purpose purpose)
    {
        var named = view.Mentioned(options.FailureFlag)?[0];
        var flag = named ?? view.Columns.FirstOrDefault(column => LogColumnNames.IsBreakdown(column.Name) && (column.Seen == 0 || column.HoldsFlags));
        if (flag is null || purpose == Purpose.Replacements || options.FailureFlag == "none" || LifeColumnNames.IsSurvival(flag.Name))
        {
            return roles;
        }

        var kind = roles.Event is { } found && found != flag ? found : LikelyKind(roles with { Breakdown = flag }, purpose);
        var saysOutcomes = kind is not null && NameRank(kind) > 0 && (kind.HoldsEvents || kind.HoldsFlags || kind.HoldsOutcomes);
        var hasMarks = flag.Kind != CellKind.Number && flag.Seen < view.Sample.Rows.Count && Cells(flag).All(cell => Words.Flag(cell) == true);
        var isBesideWork = named is null && kind is not null && kind == roles.Event;
        return !saysOutcomes && (hasMarks || isBesideWork) ? roles with { Event = kind, Breakdown = flag } : roles;
    }

    /// <summary>With the columns that are told by their names alone, and so can be neither the asset nor the time.</summary>
    public Roles WithOrder(Roles roles)
    {
        roles = roles with { Id = Chosen(options.EventId, roles, IsId) };
        roles = roles with { Cause = Chosen(options.Cause, roles, column => LogColumnNames.IsCause(column.Name) && view.FirstOf(options.Component) != column) };
        var text = view.Free(roles).Where(column => column.Kind is CellKind.Text or CellKind.Empty).ToList();
        return roles with
        {
            Status = text.Find(column => LogColumnNames.IsStatus(column.Name))
                ?? text.Find(column => LogColumnNames.IsState(column.Name) && Cells(column).Any(cell => OrderWords.IsStatus(cell)))
                ?? view.Free(roles).FirstOrDefault(column => OrderWords.IsCancelled(column.Name)),
            Note = text.Find(column => LogColumnNames.IsNote(column.Name)),
            Recorder = view.Free(roles).FirstOrDefault(column => LogColumnNames.IsRecorder(column.Name)),
            Component = view.FirstOf(options.Component) is { } named && !roles.All.Contains(named) ? named : null,
            Until = view.FirstOf(options.EventEnd),
        };
    }

    /// <summary>
    /// With the date that best says when it happened, among those that most failures have, and another for the rows that lack it. In a work order a
    /// column such as "hours" is the labour, so there even a single date wins. The roles stay as they are where the table is no such case.
    /// </summary>
    public Roles WithDate(Roles roles)
    {
        var dates = view.Free(roles).Where(column => column.Kind == CellKind.Date).ToList();
        var isOrders = (roles.Id ?? roles.Breakdown) is not null || (roles.Event is { } kind && LogColumnNames.IsWorkType(kind.Name));
        if (dates.Count == 0 || (!isOrders && (dates.Count == 1 || view.Free(roles).Any(column => ColumnNames.TimeRank(column.Name) is not null))))
        {
            return roles;
        }

        var done = view.Sample.Rows
            .Where(row => roles.Status is not { } status || !(OrderWords.IsCancelled(row[status.Index]) || OrderWords.IsOpen(row[status.Index])))
            .ToList();
        var failures = done.FindAll(row => SeemsFailure(row, roles));
        var best = BestDate(dates, failures.Count > 0 ? failures : done);
        if (view.Columns.ElementAtOrDefault(best.Index + 1) is { Kind: CellKind.Clock } clock && !best.Example.Text.Replace(" 00:00:00", "").Contains(':'))
        {
            return roles with { Time = [best, clock] };
        }

        var undated = done.Except(failures).Where(row => Words.IsMissing(row[best.Index])).ToList();
        var other = failures.Count > 0 && undated.Count > 0 ? BestDate(dates, undated) : best;
        return roles with { Time = [best], WorkDate = other == best || LogColumnNames.IsIntended(other.Name) ? null : other };
    }

    /// <summary>
    /// The first of the columns that could be the asset, unless that numbers the orders, or names parts that the assets of an earlier column share.
    /// </summary>
    public Column? Asset(IReadOnlyList<Column> likeliest, Roles roles)
    {
        var (best, sample) = (likeliest.ElementAtOrDefault(0), view.Sample);
        if (best is null || likeliest.Skip(1).FirstOrDefault(column => column.Kind == CellKind.Text && column.Varies) is not { } next)
        {
            return best;
        }

        var numbersOrders = ColumnNames.IsOneOf(best.Name, "id") && roles.Event is { HoldsEvents: false, HoldsOutcomes: false }
            && sample.CountDistinct(best) == sample.Rows.Count;
        var namesParts = (LogColumnNames.IsComponent(best.Name) || LogColumnNames.IsPart(best.Name)) && next.Index == 0
            && sample.CountDistinct(best) <= EventDetails.MostComponents && sample.CountDistinct(best, next) >= 1.5 * sample.CountDistinct(best);
        return numbersOrders || namesParts ? next : best;
    }

    /// <summary>With the component and the end of the outage, once the asset and the time are known.</summary>
    public Roles WithDetails(Roles roles)
    {
        roles = roles with { Component = roles.Component ?? (options.Component == "none" ? null : Component(roles)) };
        var time = roles.Time[0];
        var ends = view.Free(roles with { WorkDate = null }).Where(column => column.Kind == time.Kind && roles.Time.Count == 1).ToList();
        var hasFlags = roles.Event is { HoldsEvents: false, HoldsOutcomes: true };
        return roles.Until is not null || options.EventEnd == "none" || hasFlags ? roles : roles with
        {
            Until = ends.Find(column => LogColumnNames.IsEndOfOutage(column.Name))
                ?? ends.Find(column => LogColumnNames.IsStart(time.Name) && LogColumnNames.IsEnd(column.Name)),
        };
    }

    private static int NameRank(Column column) => LogColumnNames.IsWorkType(column.Name) ? 0 : LogColumnNames.IsKind(column.Name) ? 1 : 2;

    private static Column BestDate(List<Column> dates, List<Row> rows)
    {
        var filled = dates.ToDictionary(column => column, column => rows.Count(row => !Words.IsMissing(row[column.Index])));
        var most = dates.Where(column => !LogColumnNames.IsIntended(column.Name)).DefaultIfEmpty(dates.MaxBy(column => filled[column])!)
            .Max(column => filled[column]);
        return dates.MinBy(column => (
            LogColumnNames.IsIntended(column.Name), filled[column] < 0.9 * most, LogColumnNames.DateRank(column.Name),
            ColumnNames.TimeRank(column.Name) is null))!;
    }

    /// <summary>As far as the row alone tells, before the words of the whole log are weighed.</summary>
    private bool SeemsFailure(Row row, Roles roles)
    {
        var word = roles.Event is { } column ? Folded.Name(row[column.Index]) : "";
        return (roles.Breakdown is { } flag && Words.Flag(row[flag.Index]) == true)
            || (given.TryGetValue(word, out var kind) ? kind == EventKind.Failed
                : roles.Breakdown is not { Seen: > 0 } && OrderWords.Kind(word) is Work.Failure or Work.Repair);
    }

    private Column? Chosen(string? option, Roles roles, Func<Column, bool> isGuessed) =>
        option == "none" ? null : view.FirstOf(option) ?? view.Free(roles).FirstOrDefault(isGuessed);

    /// <summary>Numbers under the bare name "id" may count the rows of each file afresh, and would then move the events of another.</summary>
    private bool IsId(Column column) =>
        column is { Kind: CellKind.Text } or { Kind: CellKind.Number, HasFractions: false }
        && (LogColumnNames.IsOrder(column.Name) || (column.Kind == CellKind.Text && ColumnNames.IsOneOf(column.Name, "id") && HasNamedAsset(column)))
        && 4 * Cells(column).Distinct().Count() > column.Seen;

    private bool HasNamedAsset(Column beside) => view.Columns.Any(column => column != beside && ColumnNames.AssetRank(column.Name) == 0);

    /// <summary>A part is a component where an asset has several, and their names come again. Otherwise it may be a model or a serial number.</summary>
    private Column? Component(Roles roles)
    {
        var free = view.Free(roles).Where(column => column.Seen > 0).ToList();
        return free.Find(column => LogColumnNames.IsComponent(column.Name)) ?? free.Find(column =>
            LogColumnNames.IsPart(column.Name) && column.Kind == CellKind.Text && NamesOf(column) is var byAsset
            && byAsset.Exists(names => names.Count > 1)
            && (byAsset.Count == 1 ? view.Sample.Repeats(column) : byAsset.Sum(names => names.Count) >= 1.5 * Cells(column).Distinct().Count()));

        List<HashSet<string>> NamesOf(Column column) => view.Sample.ByAsset(roles.Asset)
            .ConvertAll(rows => rows.Select(row => Folded.Name(row[column.Index])).Where(name => name.Length > 0).ToHashSet());
    }

    private IEnumerable<string> Cells(Column column) => view.Sample.Rows.Select(row => row[column.Index].ToString()).Where(cell => !Words.IsBlank(cell));

    /// <summary>A number among the words could stand in any column, so it counts only in one with a fitting name.</summary>
    private bool HasGivenWord(Column column)
    {
        return given.Count > 0
            && (NameRank(column) < 2 || (column.Kind == CellKind.Text && !view.Columns.Any(other => NameRank(other) == 0 || other.HoldsEvents)))
            && Cells(column).Any(cell => given.ContainsKey(Folded.Name(cell)));
    }

    private double KnownShare(Column column) => column.Kind != CellKind.Text || LogColumnNames.IsNote(column.Name) ? 0
        : Cells(column).CountBy(cell => cell).Where(word => OrderWords.Kind(word.Key) is not null).Sum(word => (double)word.Value) / view.Sample.Rows.Count;

    /// <summary>Whether it has a word for failures beside one for something else, or is mostly known words with routine work among them.</summary>
    private bool SortsFailuresOut(Column column, double knownShare)
    {
        var kinds = Cells(column).Distinct().Select(OrderWords.Kind).OfType<Work>().ToList();
        return !LogColumnNames.IsFinding(column.Name) && view.Sample.CountDistinct(column) <= MostGuessedWords
            && (kinds.Contains(Work.Failure) ? kinds.Exists(work => work > Work.Repair) : knownShare >= 0.5 && kinds.Exists(work => work >= Work.Routine));
    }
}
