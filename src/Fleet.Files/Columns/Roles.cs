using Fleet.Files.Formats;

namespace Fleet.Files.Columns;

/// <summary>What a table is given as.</summary>
internal enum Purpose
{
    Readings,
    Events,

    /// <summary>Each row is a failure.</summary>
    Failures,

    /// <summary>Each row is an installation.</summary>
    Replacements,
}

/// <summary>The columns of a table that are not signals.</summary>
internal sealed record Roles
{
    public Layout Layout { get; init; }

    /// <summary>Several are joined with slashes. With none, the file's name is the asset's.</summary>
    public IReadOnlyList<Column> Asset { get; init; } = [];

    /// <summary>Two are a date and a time of day. With none, the rows of each asset are counted.</summary>
    public IReadOnlyList<Column> Time { get; init; } = [];

    public Column? Life { get; init; }

    /// <summary>A failure flag, or the words for events.</summary>
    public Column? Event { get; init; }

    public Column? Tag { get; init; }

    public Column? Value { get; init; }

    /// <summary>A historian's verdict on the value in its row.</summary>
    public Column? Quality { get; init; }

    public IEnumerable<Column> All => Asset.Concat(Time).Concat(new[] { Life, Event, Tag, Value, Quality }.OfType<Column>());
}
