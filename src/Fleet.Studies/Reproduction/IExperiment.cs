namespace Fleet.Studies.Reproduction;

/// <summary>An experiment of one of the papers, run again with Fleet's methods. It has no state of its own.</summary>
internal interface IExperiment
{
    /// <summary>The name of the case study that it belongs to.</summary>
    string Case { get; }

    /// <summary>What it repeats, in a few words, with authors, year and table.</summary>
    string Title { get; }

    /// <summary>How many seeds to run, unless the user asks for another count. At least 2, so that there is a spread.</summary>
    int SeedCount { get; }

    /// <summary>How our run departs from the paper's, and why the figures differ where they do, in plain sentences.</summary>
    IReadOnlyList<string> Notes { get; }

    /// <summary>The same figures, in the same order, for every seed. SeedCount count from 1, and run side by side.</summary>
    IEnumerable<Finding> Run(int seed);
}

/// <summary>One figure of an experiment, for one seed.</summary>
/// <param name="Figure">Its name, unique in the experiment, such as <c>case 1 rMAE</c>.</param>
/// <param name="Published">The paper's value. Null where it gives none.</param>
/// <param name="Ours">Our value.</param>
internal sealed record Finding(string Figure, double? Published, double Ours);
