using Fleet.Prognostics.Definitions;

namespace Fleet.Prognostics.Preparation.Pretreatment;

/// <summary>How the kernel regressions become one estimate. The values are stored.</summary>
internal enum Aggregation
{
    /// <summary>Nothing is corrected, and only the analysis is made.</summary>
    None = 0,

    /// <summary>By the analytic hierarchy process, which needs no reference measurement.</summary>
    Ahp = 1,

    /// <summary>By each member's error at the nearest reference measurements.</summary>
    Local = 2,

    /// <summary>As <see cref="Local"/>, with the reading itself as one more member.</summary>
    Hybrid = 3,
}

/// <summary>The section <c>pretreatment</c> of a definition. Columns are positions among a reading's values.</summary>
internal sealed record PretreatmentSettings(int[] Trusted, int[] Doubted, int[] References)
{
    public const string Section = "pretreatment";
    public const int MostColumns = 16;

    /// <summary>Null lets the library choose.</summary>
    public Aggregation? Merge { get; init; }

    /// <summary>Of the kernel, as a share of each column's range. Null lets the library choose.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>How often the AHP ensemble is fed its own estimate.</summary>
    public int Iterations { get; init; } = 1;

    /// <summary>How many of the nearest reference measurements judge a member.</summary>
    public int Neighbours { get; init; } = 3;

    /// <summary>How many of its latest readings an asset remembers.</summary>
    public int Memory { get; init; } = 60;

    /// <summary>Whether age is a predictor too, so that an estimate does not lag far behind the wear.</summary>
    public bool PrefersRecent { get; init; } = true;

    /// <summary>Null takes the count whose clusters are most compact and best separated.</summary>
    public int? Clusters { get; init; }

    public double Fuzziness { get; init; } = 2;

    /// <summary>The membership above which a reading belongs to a cluster.</summary>
    public double Membership { get; init; } = 0.4;

    /// <summary>Null where the definition doubts no signal.</summary>
    public static PretreatmentSettings? Of(FleetDefinition definition) =>
        Read(definition, new SettingsReader(definition.Settings).Section(Section));

    public static PretreatmentSettings? Read(FleetDefinition definition, SettingsReader settings)
    {
        var named = new List<int>();
        var doubted = Columns(definition, settings, "doubted", named) ?? [];
        var references = Columns(definition, settings, "references", named) ?? [];
        var trusted =
            Columns(definition, settings, "trusted", named) ?? [.. Enumerable.Range(0, definition.Columns.Length).Except(named)];
        var usual = new PretreatmentSettings(trusted, doubted, references);
        var read = usual with
        {
            Merge = settings.Choice("merge", "ahp", "local", "hybrid", "none") is { } merge
                ? Enum.Parse<Aggregation>(merge, true)
                : null,
            Bandwidth = settings.Number("bandwidth", 0.001, 10),
            Iterations = settings.Integer("iterations", 1, 20) ?? usual.Iterations,
            Neighbours = settings.Integer("neighbours", 1, PatternMemory.MostTests) ?? usual.Neighbours,
            Memory = settings.Integer("memory", 5, 1000) ?? usual.Memory,
            PrefersRecent = settings.Flag("prefer-recent") ?? usual.PrefersRecent,
            Clusters = settings.Integer("clusters", 2, FuzzyPartition.MostClusters),
            Fuzziness = settings.Number("fuzziness", 1.1, 5) ?? usual.Fuzziness,
            Membership = settings.Number("membership", double.Epsilon, 0.99) ?? usual.Membership,
        };
        if (settings.Text("doubted") is null
            && definition.Settings.Keys.Any(key => key.StartsWith(Section + ".", StringComparison.Ordinal)))
        {
            settings.Refuse("doubted", "the signals to correct, since the other pretreatment settings do nothing without them");
        }

        if (doubted.Length > 0)
        {
            read.Check(settings);
        }

        return doubted.Length > 0 ? read : null;
    }

    /// <summary>A definition with no signals yet is checked when its first readings name them.</summary>
    private static int[]? Columns(FleetDefinition definition, SettingsReader settings, string name, List<int> named)
    {
        if (settings.Texts(name) is not { } names || definition.Signals.Count == 0)
        {
            return null;
        }

        var columns = Array.ConvertAll(names, column => Array.IndexOf(definition.Columns, column));
        if (columns.Contains(-1) || columns.Except(named).Count() < columns.Length)
        {
            settings.Refuse(
                name, $"columns that no pretreatment setting names twice, from: {string.Join(", ", definition.Columns)}");
            return null;
        }

        named.AddRange(columns);
        return columns;
    }

    private void Check(SettingsReader settings)
    {
        if (Trusted.Length == 0 || Trusted.Length + Doubted.Length > MostColumns)
        {
            settings.Refuse(
                "trusted", $"at least one column that is not doubted, and at most {MostColumns} with the doubted ones");
        }

        if (References.Length > 0 && References.Length != Doubted.Length)
        {
            settings.Refuse("references", "one column for each doubted signal, in their order");
        }

        if (References.Length == 0 && Merge is Aggregation.Local or Aggregation.Hybrid)
        {
            settings.Refuse("merge", "ahp or none, unless pretreatment.references names measurements of the doubted signals");
        }
    }
}
