using System.Runtime.InteropServices;
using Fleet.Files.Formats;

namespace Fleet.Files.Lives;

/// <summary>
/// Moves the values of tags that each have their own times back to the start of their step, where they merge as one reading. Where a row goes
/// depends on neither events nor other tags, so exports that overlap give the same readings.
/// </summary>
/// <param name="grid">The steps.</param>
/// <param name="files">The names of the tables whose tags are staggered.</param>
internal sealed class AlignRule(AlignmentGrid grid, IReadOnlySet<string> files)
{
    /// <summary>A tag's further values in a step keep their own times, so that none is lost.</summary>
    public IEnumerable<Entry> Apply(IEnumerable<Entry> entries)
    {
        var moved = new Dictionary<(string, string), double[]>();
        var (file, isStaggered) = ("", false);
        foreach (var entry in entries)
        {
            if (!ReferenceEquals(file, entry.Place.File))
            {
                (file, isStaggered) = (entry.Place.File, files.Contains(entry.Place.File));
            }

            yield return isStaggered && entry is { Kind: EntryKind.Reading, Date: null }
                ? Aligned(entry, CollectionsMarshal.GetValueRefOrAddDefault(moved, entry.Clock, out _) ??= [.. entry.Values.Select(_ => double.NaN)])
                : entry;
        }
    }

    /// <param name="reading">As it was written.</param>
    /// <param name="moved">For each signal of its asset, the time of the last value that was moved.</param>
    private Entry Aligned(in Entry reading, double[] moved)
    {
        var (time, start) = (reading.Time.Value, grid.Floor(reading.Time.Value));
        var first = Math.Max(0, reading.Values.AsSpan().IndexOfAnyExcept(double.NaN));
        var end = reading.Values.AsSpan().LastIndexOfAnyExcept(double.NaN) + 1;
        for (var column = first; column < end; column++)
        {
            if (!double.IsNaN(reading.Values[column]) && moved[column] != time && grid.Floor(moved[column]) == start)
            {
                return reading;
            }
        }

        for (var column = first; column < end; column++)
        {
            moved[column] = double.IsNaN(reading.Values[column]) ? moved[column] : time;
        }

        return reading with { Time = new(start) };
    }
}
