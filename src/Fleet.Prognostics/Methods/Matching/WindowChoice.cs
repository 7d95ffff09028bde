using Fleet.Prognostics.Preparation;

namespace Fleet.Prognostics.Methods.Matching;

/// <summary>Chooses the length of the window, and then what is compared over it.</summary>
internal static class WindowChoice
{
    /// <summary>As shares of a typical life. The first stands where nothing tells them apart.</summary>
    private static readonly double[] Shares = [0.15, 0.02, 0.06, 0.3, 0.5];

    /// <summary>The trial of least error, among the libraries that keep to what is given.</summary>
    public static T Best<T>(
        TrainingSet set,
        IReadOnlyList<PreparedLife> lives,
        AgeGrid grid,
        (Comparison? Compare, int? Window) given,
        TrainingJob job,
        Func<ReferenceLibrary, TrainingJob, (T Trial, double Error)> attempt)
    {
        var comparisons = given.Compare is { } compare ? [compare] : Channels.Choices(set);
        int[] windows = given.Window is { } only ? [only] : [.. Shares.Select(grid.Readings).Distinct()];
        var (done, trials) = (0.0, windows.Length + comparisons.Length - 1);
        (T Trial, double Error, int Window)? best = null;
        foreach (var comparison in comparisons)
        {
            var channels = Channels.Fit(set, comparison);
            var trails = ReferenceLibrary.Trace(lives, channels, grid);
            if (Array.TrueForAll(trails, trail => trail.IsEmpty))
            {
                continue;
            }

            foreach (var window in best is { } leader ? [leader.Window] : windows)
            {
                var library = ReferenceLibrary.Build(lives, trails, channels, grid, window);
                var (trial, error) = attempt(library, job.Part(done / trials, ++done / trials));
                best = best is null || error < 0.999 * best.Value.Error ? (trial, error, window) : best;
            }
        }

        return best is { } chosen
            ? chosen.Trial
            : throw new FleetException("No life of the library has a value to compare. Change the setting compare.");
    }
}
