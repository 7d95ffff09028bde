using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;

namespace Fleet.Prognostics.Tests.Methods.ParticleFilter;

/// <summary>Short ways to train and ask the methods that filter particles.</summary>
internal static class Filters
{
    /// <summary>Settings are written as <c>name=value name=value</c>, without the method's name.</summary>
    public static FleetDefinition Define(double threshold, string settings, string method = "particle-filter") => new()
    {
        Signals = ["wear"],
        Threshold = threshold,
        Method = method,
        Settings = settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(setting => setting.Split('='))
            .ToDictionary(pair => $"{method}.{pair[0]}", pair => pair[1]),
    };

    public static Model Train(
        double threshold, string settings = "", IEnumerable<Life>? library = null, string method = "particle-filter") =>
        Train(Define(threshold, settings, method), library);

    public static Model Train(FleetDefinition definition, IEnumerable<Life>? library = null) =>
        Model.Train(definition, library ?? []);

    public static Prognosis Predict(this Model model, IEnumerable<(double Age, double Value)> readings) =>
        model.Follow(readings).Predict(explain: true);

    public static Tracker Follow(this Model model, IEnumerable<(double Age, double Value)> readings)
    {
        var tracker = model.NewTracker();
        foreach (var (age, value) in readings)
        {
            tracker.Observe(new(age, new[] { value }));
        }

        return tracker;
    }

    public static IEnumerable<(double Age, double Value)> Until(this Life life, double age) =>
        life.Readings.TakeWhile(reading => reading.Time <= age).Select(reading => (reading.Time, reading.Values.Span[0]));

    public static double Figure(this Prognosis prognosis, string name) =>
        prognosis.Evidence.Figures.Single(figure => figure.Name == name).Value;

    public static Metrics Score(this Model model, IEnumerable<Life> lives, double apart) =>
        new([.. lives.SelectMany(life => new TimeGrid(apart).Score(model, life))], model.Definition.Confidence);
}
