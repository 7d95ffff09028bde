using System.Text;
using Fleet.Files.Definitions;
using Fleet.Files.Loading;
using Fleet.Prognostics;

namespace Fleet.Files.Tests;

/// <summary>Saves files and reads them as a command would. Flags are written as <c>name=value</c>.</summary>
internal sealed class Desk : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public List<string> Notes { get; } = [];

    /// <summary>In seconds since 1970. By default the start of 2025.</summary>
    public double Now { get; set; } = 1_735_689_600;

    public string Folder => folder.Path;

    /// <summary>An entry as a line such as <c>a 10: 0.5 NaN</c>, <c>a 10 Failed</c> or <c>line 3: cause</c>.</summary>
    public static string Spell(Entry entry)
    {
        var key = $"{entry.Asset}{(entry.Label.Length > 0 ? $"({entry.Label})" : "")} {entry.Time}";
        return entry.Kind switch
        {
            EntryKind.Rejected => $"line {entry.Place.Line}: {entry.Cause}",
            EntryKind.Reading => $"{key}: {string.Join(' ', entry.Values)}",
            EntryKind.AfterFailure => $"{key} left out",
            _ when entry.Registration is { } registration =>
                $"{entry.Asset}: {Spell(registration.Attributes)}{(registration.ObservedFrom is { } from ? $" from {from}" : "")}",
            _ => $"{key} {entry.Event}",
        };
    }

    public static string Spell(IReadOnlyDictionary<string, string> attributes) =>
        string.Join(' ', attributes.OrderBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => $"{pair.Key}={pair.Value}"));

    /// <summary>A life as a line such as <c>failed 5..10 from 2 x3 maker=A</c>, without the parts that have their defaults.</summary>
    public static string Spell(Life life) =>
        $"{(life.Failed ? "failed" : life.IsRunning ? "running" : "removed")} {(life.LastSound is { } sound ? $"{sound}.." : "")}{life.End}"
        + $"{(life.Entry > 0 ? $" from {life.Entry}" : "")}{(life.Weight > 1 ? $" x{life.Weight}" : "")} {Spell(life.Attributes)}".TrimEnd();

    public string Save(string text, string name = "data.csv") => Save(Encoding.UTF8.GetBytes(text), name);

    public string Save(byte[] bytes, string name = "data.csv")
    {
        File.WriteAllBytes(folder.PathOf(name), bytes);
        return folder.PathOf(name);
    }

    public FleetFiles Open(FleetPaths paths, params string[] flags)
    {
        var text = new DefinitionText();
        foreach (var parts in flags.Select(flag => flag.Split('=', 2)))
        {
            text.Values[parts[0]] = parts[1];
        }

        return FleetFiles.Open(paths, text.ToReadOptions(), text.ApplyTo(new() { Method = "survival" }), new(Notes.Add));
    }

    public LoadedFleet Load(FleetPaths paths, params string[] flags)
    {
        using var files = Open(paths, flags);
        return LoadedFleet.Load(files, Now, Notes.Add);
    }

    /// <summary>The lives of the library, spelled and in the order of that text.</summary>
    public string[] Library(FleetPaths paths, params string[] flags) => [.. Load(paths, flags).Library.Select(Spell).Order(StringComparer.Ordinal)];

    public string[] ReadFile(string path, params string[] flags)
    {
        using var files = Open(new([], [], [path]), flags);
        return Rereading.Settled(() => files.Current().Select(Spell).ToArray());
    }

    public string[] Read(string text, params string[] flags) => ReadFile(Save(text), flags);

    public FleetDefinition Define(string text, params string[] flags)
    {
        using var files = Open(new([], [], [Save(text)]), flags);
        return files.Definition;
    }

    public string Refusal(string text, params string[] flags) => Assert.Throws<FleetException>(() => Read(text, flags)).Message;

    public void Dispose() => folder.Dispose();
}
