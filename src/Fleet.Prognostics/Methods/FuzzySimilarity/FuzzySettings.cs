using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Methods.Matching;

namespace Fleet.Prognostics.Methods.FuzzySimilarity;

/// <summary>The ends of a range of the indicator.</summary>
internal sealed record IndicatorRange(double Low, double High)
{
    public bool IsReached(double indicator) => indicator <= Low || indicator >= High;
}

/// <summary>Of those that may be null, the first four are then chosen on held-out lives.</summary>
internal sealed record FuzzySettings
{
    public ComparedOn? Compare { get; init; }

    /// <summary>How many readings are compared, at the library's usual step.</summary>
    public int? Window { get; init; }

    /// <summary>The difference whose membership is <see cref="Alpha"/>.</summary>
    public double? Beta { get; init; }

    /// <summary>The blur of each reference's remaining life, as a share of it. The papers give no distribution.</summary>
    public double? Spread { get; init; }

    public double Alpha { get; init; }

    /// <summary>
    /// Whether a reference is cut into segments that lie end to end, as published. Otherwise the window slides.
    /// </summary>
    public bool FixedSegments { get; init; }

    /// <summary>Whether to hear only the references that lived to the asset's age, as published.</summary>
    public bool AliveOnly { get; init; }

    /// <summary>Whether to wait for a fault before matching.</summary>
    public bool DetectOnset { get; init; }

    /// <summary>A reading outside it is a fault. By default the range is learned.</summary>
    public IndicatorRange? Normal { get; init; }

    /// <summary>Thresholds on both sides, at either of which a life has failed.</summary>
    public IndicatorRange? Limits { get; init; }

    public int MostReferences { get; init; }

    public static FuzzySettings Read(SettingsReader settings) => new()
    {
        Compare = ChannelMap.Parse(settings.Choice("compare", ChannelMap.Names)),
        Window = settings.Integer("window", 1, 1_000_000),
        Beta = settings.Number("beta", double.Epsilon),
        Spread = settings.Number("spread", 0, 1),
        Alpha = settings.Number("alpha", double.Epsilon, 0.999) ?? 0.2,
        FixedSegments = settings.Choice("segments", "sliding", "fixed") == "fixed",
        AliveOnly = settings.Flag("alive-only") ?? false,
        DetectOnset = settings.Flag("detect-onset") ?? true,
        Normal = ReadRange(settings, "normal-range"),
        Limits = ReadRange(settings, "limits"),
        MostReferences = settings.Integer("most-references", 1, 20_000) ?? 1000,
    };

    private static IndicatorRange? ReadRange(SettingsReader settings, string name)
    {
        var numbers = settings.Numbers(name);
        if (numbers is [var low, var high] && low < high)
        {
            return new(low, high);
        }

        if (numbers is not null)
        {
            settings.Refuse(name, "two numbers, the lesser first");
        }

        return null;
    }
}
