using System.Runtime.InteropServices;

namespace Fleet.Files.Lives;

/// <summary>Rows may come in any order. But where an asset's rise all along, but for a fall or two, its counter has probably started again.</summary>
internal static class RestartRule
{
    private const int RisesPerFall = 5;

    /// <summary>Passes the entries on, and then notes the assets whose usage falls by more than half within one file.</summary>
    public static IEnumerable<Entry> Apply(IEnumerable<Entry> entries, Action<string> note)
    {
        var courses = new Dictionary<(string, string), (string File, double Last, long Rises, long Falls, Place? Restart)>();
        foreach (var entry in entries)
        {
            if (entry is { Kind: EntryKind.Reading, Date: null })
            {
                Follow(ref CollectionsMarshal.GetValueRefOrAddDefault(courses, entry.Clock, out _), entry.Place, entry.Time.Value);
            }

            yield return entry;
        }

        var restarted = courses.Where(course => course.Value.Restart is not null && course.Value.Rises >= RisesPerFall * course.Value.Falls).ToList();
        if (restarted is [var first, ..])
        {
            note($"{first.Value.Restart}: The time of {Wording.List(restarted.Select(course => course.Key.Item1).Distinct(), 3)} steps back, and the rows are "
                + "sorted into one life. If the counter starts again with a new part, name what tells the lives apart with --life. If the meter was "
                + "swapped, name a column of dates with --date.");
        }
    }

    private static void Follow(ref (string File, double Last, long Rises, long Falls, Place? Restart) course, Place place, double time)
    {
        var (isSameFile, last) = (course.File == place.File, course.Last);
        course.Rises += isSameFile && time > last ? 1 : 0;
        course.Falls += isSameFile && time < last ? 1 : 0;
        course.Restart ??= isSameFile && time < last / 2 && last > 0 ? place : null;
        (course.File, course.Last) = (place.File, time);
    }
}
