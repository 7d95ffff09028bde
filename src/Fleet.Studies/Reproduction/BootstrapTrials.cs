using Fleet.Prognostics;
using Fleet.Studies.Simulation;

namespace Fleet.Studies.Reproduction;

/// <summary>The method bootstrap on creeping blades, set up as in the thesis's Papers II and III.</summary>
internal static class BootstrapTrials
{
    public const double Confidence = 0.68;
    public const int Members = 25;
    public const int LibraryLives = 13;

    public static BladeCreepCase Study { get; } = new();

    public static Model CaseTwo(IEnumerable<Life> library) =>
        Train(library, ("members", $"{Members}"), ("knots", "2"), ("validation-lives", "3"));

    /// <summary>Paper II resamples <c>readings</c>, and Paper III goes on to single <c>increments</c>.</summary>
    public static Model CaseThree(string resample) =>
        Train([], ("members", $"{Members}"), ("law", "linear"), ("refit", "false"), ("resample", resample), ("block", "1"));

    public static Model Train(IEnumerable<Life> library, params (string Name, string Value)[] settings) => Model.Train(
        Study.Definition with
        {
            Method = "bootstrap",
            Confidence = Confidence,
            Settings = settings.ToDictionary(setting => $"bootstrap.{setting.Name}", setting => setting.Value),
        },
        library);

    public static double Variance(this ExplainedPrognosis inspection) =>
        inspection.Figure("variance.model") + inspection.Figure("variance.process_and_noise");
}
