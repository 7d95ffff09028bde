using System.Text.RegularExpressions;
using Fleet.Prognostics;

namespace Fleet.Files.Formats;

internal enum Summary
{
    Mean,
    Max,
    Rms,
    Kurtosis,
    Last,
}

/// <summary>What <c>--resample</c> and <c>--summary</c> ask for.</summary>
/// <param name="Step">Null for one reading of each file.</param>
/// <param name="Summaries">What is kept of each signal.</param>
internal sealed partial record Resampling(TimeStep? Step, IReadOnlyList<Summary> Summaries)
{
    /// <summary>Null where the step is absent or "none".</summary>
    /// <exception cref="FleetException">The step or a summary is wrong.</exception>
    public static Resampling? Parse(string? step, string? summaries)
    {
        List<Summary> kept = [.. (summaries ?? "mean").Split(',', StringSplitOptions.TrimEntries).Select(ParseSummary).Distinct()];
        if (step is null or "none" or "file")
        {
            return step == "file" ? new(null, kept) : null;
        }

        return new(TimeStep.Parse("--resample", step) ?? throw new FleetException(
            $"--resample is {Wording.Quote(step)}, and must be 'file' or a step above 0: in the fleet's unit, or as 30s, 10min, 1h or 7d."), kept);
    }

    /// <summary>The signals that a column gives. With several summaries, "x (g)" gives "x_rms (g)" and the like.</summary>
    public IEnumerable<string> SignalsOf(string column) => Summaries.Count == 1 ? [column] : Summaries.Select(summary => Name(column, summary));

    /// <summary>The column and the summary that a name such as "x_rms" stands for. Null where it is no such name.</summary>
    public (string Column, Summary Summary)? Split(string signal) =>
        Summaries.Count > 1 && Suffixed().Match(signal) is { Success: true, Groups: [_, var column, var summary, var unit] }
            ? (column.Value + unit.Value, ParseSummary(summary.Value))
            : null;

    public static string Name(string column, Summary summary) =>
        column.Insert(Unit().Match(column) is { Success: true, Index: > 0 } unit ? unit.Index : column.Length, $"_{summary}".ToLowerInvariant());

    private static Summary ParseSummary(string name) => name.All(char.IsAsciiLetter) && Enum.TryParse<Summary>(name, ignoreCase: true, out var summary)
        ? summary
        : throw new FleetException($"--summary has {Wording.Quote(name)}, and may have: {string.Join(", ", Enum.GetNames<Summary>()).ToLowerInvariant()}.");

    [GeneratedRegex(@"^(.+)_(mean|max|rms|kurtosis|last)( ?[(\[][^(\[]*[)\]])?$")]
    private static partial Regex Suffixed();

    [GeneratedRegex(@" ?[(\[][^(\[]*[)\]]$", RegexOptions.RightToLeft)]
    private static partial Regex Unit();
}
