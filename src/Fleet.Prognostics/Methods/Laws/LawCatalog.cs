namespace Fleet.Prognostics.Methods.Laws;

/// <summary>Every law, by name.</summary>
internal static class LawCatalog
{
    public static ILaw Linear { get; } = new LinearLaw();

    public static ILaw Exponential { get; } = new ExponentialLaw();

    public static ILaw Norton { get; } = new NortonLaw();

    public static ILaw Paris { get; } = new ParisLaw();

    public static ILaw Polynomial { get; } = new PolynomialLaw();

    public static ILaw GlobalFunction { get; } = new GlobalFunctionLaw();

    public static ILaw CurveFitting { get; } = new CurveFittingLaw();

    public static IReadOnlyList<ILaw> All { get; } =
        [Linear, Exponential, Norton, Paris, Polynomial, GlobalFunction, CurveFitting];

    public static ILaw? Find(string? name) => All.FirstOrDefault(law => law.Name == name);
}
