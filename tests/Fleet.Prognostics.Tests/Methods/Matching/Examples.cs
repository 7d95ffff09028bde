namespace Fleet.Prognostics.Tests.Methods.Matching;

/// <summary>Small fleets whose answers can be worked out by hand.</summary>
internal static class Examples
{
    /// <summary>Settings are written as <c>name=value</c>.</summary>
    public static FleetDefinition Definition(string method, params string[] settings) => new()
    {
        Signals = ["wear"],
        Method = method,
        Settings = settings.Select(setting => setting.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]),
    };

    /// <summary>A reading at each whole age from 0 to the last.</summary>
    public static Reading[] Readings(int last, Func<double, double> wear) =>
        [.. Enumerable.Range(0, last + 1).Select(age => new Reading(age, new[] { wear(age) }))];

    public static Life Life(string name, int end, Func<double, double> wear, bool failed = true) =>
        new(new(name), Readings(end, wear), end, failed);

    public static Model Train(this FleetDefinition definition, params IEnumerable<Life> library) =>
        Model.Train(definition, library, cancellationToken: TestContext.Current.CancellationToken);

    public static Tracker Follow(this Model model, IEnumerable<Reading> readings)
    {
        var tracker = model.NewTracker();
        foreach (var reading in readings)
        {
            tracker.Observe(reading);
        }

        return tracker;
    }

    public static Prognosis Explain(this Model model, IEnumerable<Reading> readings) =>
        model.Follow(readings).Predict(explain: true);

    public static double Figure(this Prognosis prognosis, string name) =>
        prognosis.Evidence.Figures.Single(figure => figure.Name == name).Value;
}
