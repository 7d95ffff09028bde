namespace Fleet.Files.Formats;

internal enum Layout
{
    /// <summary>A row for each reading.</summary>
    Rows,

    /// <summary>A column for each asset, all of one signal.</summary>
    Columns,

    /// <summary>A row for each time and tag, with one value.</summary>
    Tags,
}
