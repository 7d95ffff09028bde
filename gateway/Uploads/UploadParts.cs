using System.Runtime.InteropServices;
using Fleet.Files;
using Fleet.Files.Definitions;
using Fleet.Files.Formats;
using Fleet.Gateway.Api;
using Fleet.Prognostics.Models;
using Fleet.V1;

namespace Fleet.Gateway.Uploads;

/// <summary>Takes an upload apart into what the tool gets from its command line.</summary>
internal static class UploadParts
{
    private const string Ended = "ended";
    private const int LongestFlags = 256 << 10;

    public static MemoryStream Open(this UploadedFile file) => MemoryMarshal.TryGetArray(file.Content.Memory, out var bytes)
        ? new(bytes.Array!, bytes.Offset, bytes.Count, writable: false)
        : new(file.Content.ToByteArray());

    /// <summary>By the name that messages use. One that stands in two roles gets its role before it, as a folder would.</summary>
    public static OrderedDictionary<string, UploadedFile> FilesByName(this Upload upload)
    {
        var named = new OrderedDictionary<string, UploadedFile>();
        var namesakes = upload.Files.CountBy(file => file.Filename).ToDictionary();
        foreach (var (index, file) in upload.Files.Index())
        {
            var field = $"upload.files[{index}]";
            if (file.Filename.Length is 0 or > DefinitionRules.LongestName)
            {
                throw Errors.Invalid($"{field}.filename", $"A file's name has 1 to {DefinitionRules.LongestName} characters.");
            }

            if (file.Role == FileRole.Unspecified || !Enum.IsDefined(file.Role))
            {
                throw Errors.Invalid($"{field}.role", $"Say what {file.Filename} holds: history, current readings, events, a register or lifetimes.");
            }

            var folder = namesakes[file.Filename] > 1 ? $"{file.Role}/".ToLowerInvariant() : "";
            if (!named.TryAdd(folder + file.Filename, file))
            {
                throw Errors.Invalid($"{field}.filename", $"Two files are named {file.Filename}. Rename one, or leave it out.");
            }
        }

        return named.Count > 0 ? named : throw Errors.Invalid("upload.files", "There is nothing to read. Add a file.");
    }

    public static FleetPaths Paths(this Upload upload, OrderedDictionary<string, UploadedFile> files)
    {
        string[] Of(FileRole role) => [.. files.Where(file => file.Value.Role == role).Select(file => file.Key)];
        var history = Of(FileRole.History);
        return new(history, Of(FileRole.Events), Of(FileRole.Current))
        {
            Failures = Of(FileRole.Failures),
            Replacements = Of(FileRole.Replacements),
            Register = Of(FileRole.Register),
            Lifetimes = Of(FileRole.Lifetimes),
            Ended = (upload.Flags.GetValueOrDefault(Ended), history) switch
            {
                (null, _) => null,
                ("failed", [_, ..]) => Prognostics.Histories.EventKind.Failed,
                ("removed", [_, ..]) => Prognostics.Histories.EventKind.Removed,
                _ => throw Errors.Invalid("upload.flags", "The flag 'ended' is failed or removed, and needs files of history."),
            },
        };
    }

    /// <param name="upload">Its flags and settings.</param>
    /// <param name="isNew">Whether they may define the fleet, and not only say how to read files.</param>
    public static DefinitionText Text(this Upload upload, bool isNew)
    {
        if (upload.Flags.Concat(upload.Settings).Sum(pair => 1L + pair.Key.Length + pair.Value.Length) > LongestFlags)
        {
            throw Errors.Invalid("upload.flags", $"The flags and settings may take {LongestFlags >> 10} KiB. Shorten them.");
        }

        var text = new DefinitionText();
        foreach (var (name, value) in upload.Flags.Where(flag => flag.Key != Ended))
        {
            text.Values[name] = DefinitionText.Fields.Concat(ReadOptions.All).Any(field => field.Name == name)
                ? value
                : throw Errors.Invalid("upload.flags", $"There is no flag {Wording.Quote(name)}. See 'fleet create --help'.");
        }

        foreach (var (name, value) in upload.Settings)
        {
            text.Settings[name] = value;
        }

        var defining = DefinitionText.Fields.Select(field => field.Name).Intersect(text.Values.Keys).Concat(text.Settings.Keys);
        return !isNew && defining.FirstOrDefault() is { } misplaced
            ? throw Errors.Invalid("upload.flags", $"{Wording.Quote(misplaced)} is for a new fleet. Update this one instead.")
            : text;
    }
}
