namespace Fleet.Contracts;

internal enum RowKind
{
    /// <summary>Every row that has an outlook, an ended life or a registration.</summary>
    WithRecords = 0,

    /// <summary>Every row of the fleet's own assets.</summary>
    Own = 1,

    /// <summary>Those with records, without the numbers of their prognoses. Only a change to an asset's ended lives counts as a change.</summary>
    Lives = 2,
}

/// <summary>Which of a shard's rows to read.</summary>
/// <param name="Kind">Of the rows.</param>
/// <param name="ChangedAfter">A <see cref="ShardRevision.Latest"/> of the same activation. Null for all rows.</param>
[GenerateSerializer, Immutable]
internal sealed record RowQuery(RowKind Kind, long? ChangedAfter = null);

/// <summary>Some rows, and the position from which to go on. That is null after the last.</summary>
[GenerateSerializer, Immutable]
internal sealed record RowPage(AssetRow[] Rows, int? Next);

/// <summary>A shard numbers the changes to its rows, so that a reader can ask for those that it has not seen.</summary>
/// <param name="Activation">Each activation counts afresh.</param>
/// <param name="Latest">The number of the last change.</param>
/// <param name="LastRemoval">That of the last one that took a row away.</param>
/// <param name="LastCorrection">That of the last one that moved the end of a life or took it away.</param>
[GenerateSerializer, Immutable]
internal sealed record ShardRevision(long Activation, long Latest, long LastRemoval, long LastCorrection)
{
    /// <summary>Whether every row of an earlier revision is still there.</summary>
    public bool KeepsRowsOf(ShardRevision? earlier) => earlier?.Activation == Activation && LastRemoval <= earlier.Latest;

    /// <summary>Whether every life that had ended at an earlier revision still ends as it did.</summary>
    public bool KeepsEndsOf(ShardRevision? earlier) => earlier?.Activation == Activation && LastCorrection <= earlier.Latest;
}
