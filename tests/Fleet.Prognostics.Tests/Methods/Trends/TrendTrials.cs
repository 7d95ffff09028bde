using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Studies.Simulation;

namespace Fleet.Prognostics.Tests.Methods.Trends;

/// <summary>Short ways to train and question the methods that follow a trend.</summary>
internal static class TrendTrials
{
    /// <summary>Each setting is its name within the method's section, an equals sign and its value.</summary>
    public static FleetDefinition Definition(string method, double threshold, params string[] settings) => new()
    {
        Signals = ["wear"],
        Threshold = threshold,
        Method = method,
        Settings = settings
            .Select(setting => setting.Split('='))
            .ToDictionary(parts => $"{method}.{parts[0]}", parts => parts[1]),
    };

    public static Model Train(FleetDefinition definition, params IEnumerable<Life> library) =>
        Model.Train(definition, library, cancellationToken: TestContext.Current.CancellationToken);

    /// <summary>The explained prognosis after a reading at each whole age from 0 to the last.</summary>
    public static Prognosis After(this Model model, int lastAge, Func<double, double> indicator)
    {
        var tracker = model.NewTracker();
        for (var age = 0; age <= lastAge; age++)
        {
            tracker.Observe(new(age, new[] { indicator(age) }));
        }

        return tracker.Predict(explain: true);
    }

    public static double Figure(this Prognosis prognosis, string name) =>
        prognosis.Evidence.Figures.Single(one => one.Name == name).Value;

    public static Curve Curve(this Prognosis prognosis, string name) => prognosis.Evidence.Curves.Single(one => one.Name == name);

    /// <summary>Each of so many libraries is judged on five lives of its own, so that no lucky library decides.</summary>
    public static Metrics HeldOut(ICaseStudy study, FleetDefinition definition, int librarySize, int libraries)
    {
        var scored = Enumerable.Range(1, libraries).SelectMany(seed =>
        {
            var model = Train(definition, study.Lives(librarySize, seed));
            var grid = TimeGrid.For(study.Lives(5, seed, first: 500), cuts: 6);
            return study.Lives(5, seed, first: 1000).SelectMany(life => grid.Score(model, life));
        });
        return new([.. scored], definition.Confidence);
    }
}
