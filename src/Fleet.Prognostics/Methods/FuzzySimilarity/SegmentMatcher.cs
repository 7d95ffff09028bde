using Fleet.Prognostics.Methods.Matching;

namespace Fleet.Prognostics.Methods.FuzzySimilarity;

/// <summary>
/// Finds each reference's segment of least absolute difference, and of equal ones the latest (2013, eq. 2, 5 and 8).
/// </summary>
internal sealed class SegmentMatcher(ReferenceLibrary library, FuzzySettings settings)
{
    public ReferenceLibrary Library => library;

    /// <summary>The difference that a hundredth of the range at every reading makes.</summary>
    public double SlightDifference => 0.01 * ReferenceLibrary.ScaledRange * library.Window * library.Channels.Count;

    /// <summary>
    /// An asset that is older than every reference hears all of them, even where only the living are asked for.
    /// </summary>
    public List<Neighbour> Search(Trajectory trajectory, double age, LifeId? except = null)
    {
        var query = library.Query(trajectory);
        var scale = library.Unit * library.Window * library.Channels.Count / query.Size;
        var others = library.References.Where(reference => !ReferenceEquals(reference.Id, except)).ToList();
        var heard = settings.AliveOnly && others.FindAll(reference => reference.End > age) is { Count: > 0 } alive
            ? alive
            : others;
        var matches = settings.FixedSegments
            ? [.. heard.Select(reference => NearestSegment(reference, query))]
            : WindowSearch.Nearest<AbsoluteDifference>([.. heard.Select(reference => reference.Windows)], query);
        return library.Place(heard, matches, scale, age - trajectory.LastAge);
    }

    /// <summary>Segments end at whole multiples of their length. A life that is shorter than one has its last window.</summary>
    private WindowMatch NearestSegment(Reference reference, WindowQuery query)
    {
        var (windows, grid) = (reference.Windows, library.Grid);
        var length = Math.Max(library.Window * grid.Step, grid.Cell);
        WindowMatch? best = null;
        for (var segment = Math.Floor((reference.LastAge / length) + 1e-9); segment >= 1; segment--)
        {
            var offset = windows.Offsets - 1 - (int)(((reference.LastAge - (segment * length)) / grid.Cell) + 0.499);
            if (offset < 0)
            {
                break;
            }

            var cost = windows.CostAt<AbsoluteDifference>(query, offset);
            best = best is null || cost < best.Value.Cost ? new(offset, cost) : best;
        }

        return best ?? new(windows.Offsets - 1, windows.CostAt<AbsoluteDifference>(query, windows.Offsets - 1));
    }
}
