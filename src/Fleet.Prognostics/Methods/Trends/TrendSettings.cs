using Fleet.Prognostics.Definitions;

namespace Fleet.Prognostics.Methods.Trends;

/// <summary>The settings of every method that runs an asset's own trend to the threshold.</summary>
/// <param name="Law">The family of laws that compete.</param>
/// <param name="Exponent">The Paris-Erdogan m, where it is known.</param>
/// <param name="Calibrate">Whether the library's failures correct the answers.</param>
internal sealed record TrendSettings(string Law, double? Exponent, bool Calibrate)
{
    private const double LargestStretch = 1e7;

    // A stored model holds a weight for each law of a family, in this order. Other laws need a family of their own.
    private static readonly GrowthLaw[] Exponential = Laws(1, -0.8, 0.5, 1.5, 4, 10, 30, 100, 1000);

    /// <summary>
    /// From growth that slows down to growth that is nearly all at the end. None depends on the indicator's zero.
    /// </summary>
    private static readonly GrowthLaw[] General =
    [
        GrowthLaw.Linear, .. Exponential, .. Laws(-1, 1, 8), .. Laws(0.5, 4, 30, 1000), .. Laws(0.7, 300, 1e6), .. Laws(0.8, 1e6),
        .. Laws(1.5, 5, 20, 100), .. Laws(2, 1, 2, 4, 8), .. Laws(3, 2),
    ];

    /// <summary>
    /// What is believed of <see cref="Candidates"/> before any reading. Half goes to the straight line. For a crack, most goes to one
    /// more weight: that of <see cref="ParisFromOrigin"/>, which a model of release 0.1 lacks.
    /// </summary>
    public double[] Prior => Law switch
    {
        "auto" => [0.5, .. Even(General.Length - 1).Select(share => share / 2)],
        "exponential" => Even(Exponential.Length),
        "paris" => [.. Even(ParisPowers.Length).Select(share => share / 4), 0.75],
        _ => [1],
    };

    private double[] ParisPowers =>
        Exponent is { } exponent ? [exponent / 2] : [.. Enumerable.Range(0, 25).Select(step => step / 10.0)];

    public static TrendSettings Read(SettingsReader settings)
    {
        var exponent = settings.Number("exponent", 0, 10);
        var law = settings.Choice("law", "auto", "linear", "exponential", "paris") ?? (exponent is null ? "auto" : "paris");
        if (exponent is not null && law != "paris")
        {
            settings.Refuse("exponent", "left out, unless the law is paris");
        }

        return new(law, exponent, settings.Flag("calibrate") ?? true);
    }

    /// <summary>The competing laws. Their number and order are the same for every path.</summary>
    public GrowthLaw[] Candidates(WearPath path) => Law switch
    {
        "auto" => General,
        "exponential" => Exponential,
        "paris" => [.. ParisPowers.Select(power => new GrowthLaw(StretchFromZero(path), power))],
        _ => [GrowthLaw.Linear],
    };

    /// <summary>A crack whose first reading is zero or, by noise, below it starts from a thousandth of the threshold.</summary>
    private static double StretchFromZero(WearPath path) =>
        path.Span / path.Start is var stretch and > -1 and not 0 && double.IsFinite(stretch)
            ? Math.Min(stretch, LargestStretch)
            : 1000;

    private static GrowthLaw[] Laws(double power, params double[] stretches) =>
        Array.ConvertAll(stretches, one => new GrowthLaw(one, power));

    private static double[] Even(int count) => [.. Enumerable.Repeat(1.0 / count, count)];
}
