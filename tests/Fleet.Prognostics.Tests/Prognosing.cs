using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;

namespace Fleet.Prognostics.Tests;

/// <summary>The steps from a library to a prognosis, for tests that look only at the end.</summary>
internal static class Prognosing
{
    public static Model Train(this FleetDefinition definition, IEnumerable<Life> library) =>
        Model.Train(definition, library, cancellationToken: TestContext.Current.CancellationToken);

    public static Tracker After(this Model model, IEnumerable<Reading> readings)
    {
        var tracker = model.NewTracker();
        foreach (var reading in readings)
        {
            tracker.Observe(reading);
        }

        return tracker;
    }

    public static IEnumerable<Reading> Until(this Life life, double age) =>
        life.Readings.TakeWhile(reading => reading.Time <= age);

    public static Metrics ScoredOn(this Model model, IReadOnlyList<Life> lives)
    {
        var grid = TimeGrid.For(lives);
        return new([.. lives.SelectMany(life => grid.Score(model, life))], model.Definition.Confidence);
    }
}
