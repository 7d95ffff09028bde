using System.IO.Enumeration;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;

namespace Fleet.Files.Formats;

/// <summary>Finds the files that paths stand for, and holds the temporary copies of pipes until it is disposed.</summary>
internal sealed class Sources(ReadContext context) : IDisposable
{
    private const string DeltaLog = "_delta_log";

    private static readonly string[] Endings =
        [".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".parquet", ".jsonl", ".ndjson", ".json", ".gz"];

    private readonly List<Source> opened = [];
    private bool tookInput;

    /// <summary>A folder gives its tables and those of its folders, in the order of their names.</summary>
    /// <param name="paths">Files, folders, a workbook's sheet as <c>book.xlsx#sheet</c>, or <c>-</c>.</param>
    /// <param name="named">Every path of the command. A file that has a role of its own is left out of a folder.</param>
    public List<Source> Open(IEnumerable<string> paths, IEnumerable<string> named)
    {
        var start = opened.Count;
        foreach (var path in paths)
        {
            if (context.Given is { } given)
            {
                using var content = given(path);
                opened.Add(Source.OfPipe(path, content, context.Cancellation));
            }
            else if (Directory.Exists(path))
            {
                var own = named.Where(File.Exists).Select(Path.GetFullPath).ToHashSet();
                var isOwn = FilesOf(path).ToLookup(file => own.Contains(Path.GetFullPath(file)));
                opened.AddRange(isOwn[false].Select(file => Source.OfFile(file, null, context.Cancellation)));
                if (isOwn[true].Any())
                {
                    context.Note($"Given by name, and so not read again as part of {path}: {Wording.List(isOwn[true], 3)}.");
                }
            }
            else
            {
                opened.Add(OpenOne(path));
            }
        }

        var group = opened[start..];
        Watch(group);
        return group;
    }

    public void Dispose() => opened.ForEach(source => source.Dispose());

    private static bool IsHidden(ReadOnlySpan<char> name) => name is ['.', ..] or ['~', '$', ..] or "__MACOSX" or "_temporary" or "_spark_metadata" or DeltaLog;

    /// <summary>Test rigs name a snapshot by its time and give it no ending, as in 2003.10.22.12.06.24.</summary>
    private static bool IsTimestamp(string name) => name.Length >= 14 && name.All(letter => char.IsAsciiDigit(letter) || letter is '.' or '-' or '_');

    private static bool IsLink(ref FileSystemEntry entry) => entry.Attributes.HasFlag(FileAttributes.ReparsePoint);

    private Source OpenOne(string path)
    {
        if (path == "-" && context.StandardInput is { } input)
        {
            tookInput = tookInput ? throw new FleetException("Standard input can be read once. Give '-' only once.") : true;
            return Source.OfPipe("stdin", input(), context.Cancellation);
        }

        var mark = path.LastIndexOf('#');
        return File.Exists(path) ? Source.OfFile(path, null, context.Cancellation)
            : mark > 0 && File.Exists(path[..mark]) ? Source.OfFile(path[..mark], path[(mark + 1)..], context.Cancellation)
            : throw new FleetException($"There is no file or folder '{path}'. Check the path.");
    }

    private List<string> FilesOf(string folder)
    {
        var options = new EnumerationOptions { RecurseSubdirectories = true, IgnoreInaccessible = false };
        var all = new FileSystemEnumerable<(string Path, bool IsFolder)>(
            folder, (ref entry) => (entry.ToSpecifiedFullPath(), entry.IsDirectory), options)
        {
            ShouldIncludePredicate = (ref entry) => !IsHidden(entry.FileName) && (!entry.IsDirectory || IsLink(ref entry)),
            ShouldRecursePredicate = (ref entry) => !IsHidden(entry.FileName) && !IsLink(ref entry),
        };
        var isFolder = all.OrderBy(entry => entry.Path, AssetHistory.LabelOrder).ToLookup(entry => entry.IsFolder, entry => entry.Path);
        if (isFolder[true].Any())
        {
            context.Note($"Not read, as they are links to folders: {Listed(isFolder[true])}. Give their paths to read them.");
        }

        if (Directory.Exists(Path.Combine(folder, DeltaLog)))
        {
            context.Note($"Warning: {folder} is a Delta table, whose log is not read. Rows that were changed or deleted still count, until it is vacuumed.");
        }

        var isTable = isFolder[false].ToLookup(file =>
            (Endings.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase) || IsTimestamp(Path.GetFileName(file)))
            && !Path.GetFileName(file).StartsWith("readme", StringComparison.OrdinalIgnoreCase));
        if (isTable[false].Any())
        {
            context.Note($"Not read, as their names are not those of tables: {Listed(isTable[false])}.");
        }

        return isTable[true].Any()
            ? [.. isTable[true]]
            : throw new FleetException(
                $"The folder {folder} holds no table. Give files that end in {string.Join(", ", Endings)}.");

        string Listed(IEnumerable<string> paths) => Wording.List(paths.Select(path => Path.GetRelativePath(folder, path)), 3);
    }

    private void Watch(List<Source> group)
    {
        var total = Math.Max(1.0, group.Sum(source => source.Length));
        var before = 0L;
        foreach (var source in group)
        {
            var start = before;
            source.Progress = position => context.Progress?.Invoke((start + position) / total);
            before += source.Length;
        }
    }
}
