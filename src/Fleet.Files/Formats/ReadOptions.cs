using Fleet.Files.Spellings;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Formats;

/// <summary>One way to say how files are read. Its name is that of its flag, and of its key in a definition file.</summary>
internal sealed record ReadOption(string Name, string Placeholder, string Description, params string[] Choices)
{
    /// <summary>Whether its value is a list of <see cref="Pairs"/>, to which each use of the flag adds.</summary>
    public bool IsRepeated => Placeholder.Contains('=');

    /// <summary>Whether a server keeps it from any import, as later files must be read by it too.</summary>
    public bool IsKept { get; init; }
}

/// <summary>How to read files, as far as the user has said. Whatever is absent is worked out from each file.</summary>
internal sealed record ReadOptions
{
    private readonly SortedDictionary<string, string> values = new(StringComparer.Ordinal);

    public static IReadOnlyList<ReadOption> All { get; } =
    [
        new("asset", "COLUMN", "The column of asset names, by name or position; or several; or 'none' for the file's name."),
        new("asset-pattern", "REGEX", "Its first group, in the path of a file of readings, names the asset. Other files are passed over. Or 'none'."),
        new("time", "COLUMN", "The column of usage or timestamps; or DATE,CLOCK; or 'none' to count the rows."),
        new("date", "COLUMN", "Where time is a meter of usage, the column with the date of each reading; or 'none'."),
        new("life", "COLUMN", "The column that tells one asset's lives apart, where its counter restarts; or 'none'."),
        new("failure-flag", "COLUMN", "The column that is 1 or true where an asset fails; or 'none'."),
        new("event-time", "COLUMN", "The column of times in tables of events, or of ages in tables of lifetimes."),
        OfLogs("event", "COLUMN", "The column of a log that says what kind of row it is; or 'none'."),
        OfLogs("event-word", "WORD=KIND",
            "What a word there means: failed, installed, removed, restored, inspected, repaired, recalibrated or ignore. '*' is every other. May be repeated."),
        OfLogs("skip", "COLUMN=VALUE", "Leave out such rows, in the files that have the column; or 'none' to keep even cancelled orders. May be repeated."),
        OfLogs("event-id", "COLUMN", "The column of work orders' numbers, by which an event that is sent again moves; or 'none'."),
        OfLogs("event-end", "COLUMN", "The column that says when the asset was back in service; or 'none'."),
        OfLogs("component", "COLUMN", "The column of components; or several, of which each log uses the first that it has; or 'none'."),
        OfLogs("cause", "COLUMN", "The column of the causes of failures; or 'none'."),
        Choice("layout", "A row per reading, a column per asset, or a row per tag and value.", "rows", "columns", "tags"),
        new("tag", "COLUMN", "With a row for each tag: the column that names the signal."),
        new("value", "COLUMN", "With a row for each tag: the column of values."),
        new("tag-separator", "TEXT", "With tags or columns such as P101.flow: what stands between the asset and the signal."),
        new("header", "LINE", "The line that names the columns; or 'none'."),
        new("sheet", "NAME", "The sheet of a workbook, or '*' for each. Default: the largest."),
        Choice("delimiter", "What stands between cells.", [.. Delimiters.All.Select(delimiter => delimiter.Name)]),
        Choice("decimal", "The decimal mark.", "point", "comma"),
        new("missing", "A,B", "More words or numbers that stand for a missing value, such as -9999."),
        new("encoding", "NAME", "The code page of text that is not Unicode, such as windows-1252 or gbk."),
        Choice("time-format", "What the times are.", "usage", "elapsed", "date", "excel", "unix", "unix-ms", "unix-us", "unix-ns",
            "unix-100ns", "filetime", "ticks"),
        Choice("date-order", "Of day, month and year in dates such as 03/04/2024.", "dmy", "mdy", "ymd"),
        new("time-zone", "ZONE", "Of timestamps that name none, such as Europe/Berlin or +01:00. Default: UTC."),
        Choice("stray-times", "What becomes of a row whose time seems mistyped. Default: reject.", "reject", "keep"),
        new("align", "T", "The step to which tags with their own times are aligned, such as 10min; or 'none'. Default: from the files.") { IsKept = true },
        new("resample", "T", "One reading for each step of T, such as 10min, or in the fleet's unit; or for each 'file'; or 'none'."),
        new("summary", "A,B", "What --resample keeps: mean, max, rms, kurtosis, last. Several give signals such as x_rms. Default: mean."),
    ];

    public static ReadOptions None { get; } = new();

    public string? Asset => values.GetValueOrDefault("asset");

    public AssetPattern? AssetPattern => values.GetValueOrDefault("asset-pattern") is { } text and not "none" ? new(text) : null;

    public string? Time => values.GetValueOrDefault("time");

    public string? Date => values.GetValueOrDefault("date");

    public string? Life => values.GetValueOrDefault("life");

    public string? FailureFlag => values.GetValueOrDefault("failure-flag");

    public string? EventTime => values.GetValueOrDefault("event-time");

    public string? Event => values.GetValueOrDefault("event");

    public List<(string Word, EventKind Kind)> EventWords => Pairs.Words(values.GetValueOrDefault("event-word"));

    public List<(string Column, string Value)> Skips => Pairs.Skips(values.GetValueOrDefault("skip"));

    /// <summary>Whether even cancelled and open orders count.</summary>
    public bool SkipsNothing => values.GetValueOrDefault("skip") == "none";

    public string? EventId => values.GetValueOrDefault("event-id");

    public string? EventEnd => values.GetValueOrDefault("event-end");

    public string? Component => values.GetValueOrDefault("component");

    public string? Cause => values.GetValueOrDefault("cause");

    /// <summary>Those that were given for these very files. The rest are a fleet's, and may speak of other files.</summary>
    public ReadOptions Fresh
    {
        get => field ?? this;
        init;
    }

    /// <summary>Whether they are those of a fleet on a server, which gets more files than these.</summary>
    public bool IsOfFleet => !ReferenceEquals(Fresh, this);

    public Layout? Layout => Chosen<Layout>("layout");

    public string? Tag => values.GetValueOrDefault("tag");

    public string? Value => values.GetValueOrDefault("value");

    public string? TagSeparator => values.GetValueOrDefault("tag-separator");

    /// <summary>0 where there is no header.</summary>
    public int? HeaderLine => values.GetValueOrDefault("header") switch
    {
        null => null,
        "none" => 0,
        var text => int.TryParse(text, out var line) && line is >= 1 and <= FileLimits.LastHeaderLine
            ? line
            : throw new FleetException($"--header is '{text}', and must be a line from 1 to {FileLimits.LastHeaderLine}, or none."),
    };

    public string? Sheet => values.GetValueOrDefault("sheet");

    public char? Delimiter =>
        values.TryGetValue("delimiter", out var name) ? Delimiters.All.First(delimiter => delimiter.Name == name).Sign : null;

    public DecimalMark? Decimal => Chosen<DecimalMark>("decimal");

    public string[] Missing => values.GetValueOrDefault("missing")?.Split(',', StringSplitOptions.TrimEntries) ?? [];

    public string? Encoding => values.GetValueOrDefault("encoding");

    public TimeFormat? TimeFormat => Chosen<TimeFormat>("time-format");

    public DateOrder? DateOrder => Chosen<DateOrder>("date-order");

    public TimeZoneInfo TimeZone => TimeSpelling.FindZone(values.GetValueOrDefault("time-zone"));

    public bool KeepsStrayTimes => values.GetValueOrDefault("stray-times") == "keep";

    /// <summary>A <see cref="AlignmentGrid"/>, or "none".</summary>
    public string? Align => values.GetValueOrDefault("align");

    public Resampling? Resampling => Resampling.Parse(values.GetValueOrDefault("resample"), values.GetValueOrDefault("summary"));

    /// <exception cref="FleetException">A key or a value is unknown.</exception>
    public static ReadOptions FromMap(IEnumerable<KeyValuePair<string, string>> map)
    {
        var options = new ReadOptions();
        foreach (var (name, text) in map)
        {
            var option = All.FirstOrDefault(option => option.Name == name)
                ?? throw new FleetException($"This release has no option '{name}' for reading files. Use a later one.");
            var value = name == "delimiter" ? Delimiters.All.FirstOrDefault(known => $"{known.Sign}" == text).Name ?? text : text;
            if (option.Choices.Length > 0 && !option.Choices.Contains(value))
            {
                throw new FleetException($"--{name} is '{value}', and must be one of: {string.Join(", ", option.Choices)}.");
            }

            value = option.IsRepeated && value.Length > 0 ? Pairs.Merge(name, options.values.GetValueOrDefault(name), value) : value;
            options.values[name] = value.Length > 0 ? value : throw new FleetException($"--{name} is empty. Give it a value.");
        }

        // These throw for a wrong value, which is better heard of now than at some later import.
        _ = (options.AssetPattern, options.Resampling, options.Align is { } grid and not "none" ? AlignmentGrid.Parse(grid) : null);
        _ = (options.EventWords, options.Skips, options.HeaderLine, options.TimeZone, options.Encoding is { } encoding ? TextEncoding.Find(encoding) : null);
        return options;
    }

    public IReadOnlyDictionary<string, string> ToMap() => values.AsReadOnly();

    /// <summary>These options, with the other's in their place wherever it has one, or after them where an option may be repeated.</summary>
    public ReadOptions OverriddenBy(ReadOptions other) => FromMap(values.Concat(other.values));

    /// <summary>These options, with some that a file has settled in their place.</summary>
    public ReadOptions With(params (string Name, string Value)[] settled)
    {
        var options = new ReadOptions { Fresh = Fresh };
        foreach (var (name, value) in values.Select(pair => (pair.Key, pair.Value)).Concat(settled))
        {
            options.values[name] = value;
        }

        return options;
    }

    /// <summary>The same, but what the user has said stands.</summary>
    public ReadOptions WithDefaults(params (string Name, string Value)[] settled) => With([.. settled.Where(pair => !values.ContainsKey(pair.Name))]);

    public bool Equals(ReadOptions? other) => other is not null && values.SequenceEqual(other.values);

    public override int GetHashCode() => values.Aggregate(0, HashCode.Combine);

    private static ReadOption Choice(string name, string description, params string[] choices) =>
        new(name, string.Join('|', choices), description, choices);

    private static ReadOption OfLogs(string name, string placeholder, string description) => new(name, placeholder, description) { IsKept = true };

    private T? Chosen<T>(string name)
        where T : struct, Enum =>
        values.TryGetValue(name, out var text) ? Enum.Parse<T>(text.Replace("-", ""), ignoreCase: true) : null;
}
