using Fleet.Contracts;
using Fleet.Grains.Models;
using Fleet.Prognostics;
using static System.FormattableString;

namespace Fleet.Grains.Stories;

/// <summary>Puts one story together, and notes how each part was made or why it is missing.</summary>
internal sealed class StoryBuilder(Explanation explanation, RunningLife running, ComputeLimiter limiter)
{
    public const int MostPoints = 400;
    private const int MostSimilarLives = 5;
    private const int MostFaults = 50;
    private const string NoSensors = "The asset has no sensors, so there is nothing to draw.";

    private readonly Outlook outlook = explanation.Row.Outlook!;
    private readonly List<string> notes =
        running.IsWhole ? [] : ["The life is very long, so its readings are a sample over time."];

    /// <summary>Whether to replay the earlier prognoses.</summary>
    public bool Replays { get; init; } = true;

    /// <summary>What can be shown with no model.</summary>
    public async Task<Story> BuildAsync(FleetDefinition definition)
    {
        var course = await limiter.PredictAsync(() => IndicatorCurves.Of(running.Life, definition));
        notes.Add(outlook.Hazard is not null ? NoSensors
            : course is null ? "The health index is learned in training, so there is no curve until the fleet has a model."
            : "There is no forecast until the fleet has a model.");
        return Outline(definition, course, definition.Threshold);
    }

    public async Task<Story> BuildAsync(LiveModel live, FleetStamp stamp, FleetIndex index, PastLives pastLives)
    {
        var model = live.Model;
        if (outlook.Hazard is not null)
        {
            notes.Add(NoSensors);
            return Outline(model.Definition, null, null);
        }

        var story = await FollowAsync(live, stamp, index, pastLives);
        story = model.Loads is { Names: [_, ..] } loads
            ? story with { Loads = [.. loads.Names.Zip(loads.Ranges, (name, range) => (name, range.Least, range.Most))] }
            : story;
        var faults = running.IsWhole && model.Preprocessor.Sensors is not null
            ? await limiter.PredictAsync(() => model.Preprocessor.NewScreen().FaultsOf(running.Life))
            : [];
        var names = model.Definition.Signals;
        return faults.Count == 0 ? story : story with
        {
            Readings = (await limiter.PredictAsync(() => IndicatorCurves.AsRead(running.Life, model))).Thinned(MostPoints),
            SensorFaults = [.. faults.TakeLast(MostFaults).Select(one => (names[one.Fault.Signal], one.Fault.Kind, one.Fault.Since, one.Until))],
            Notes = [.. story.Notes, "The curve is as it was read. The forecast leaves out the values that are marked as faults, and takes out the steps."],
        };
    }

    private async Task<Story> FollowAsync(LiveModel live, FleetStamp stamp, FleetIndex index, PastLives pastLives)
    {
        // The samples of a very long life lie too far apart to be screened.
        var model = live.Model;
        var course = await limiter.PredictAsync(() => running.IsWhole ? IndicatorCurves.Of(running.Life, model) : IndicatorCurves.AsRead(running.Life, model));
        if (model is { IsExtrapolated: true, Definition.Threshold: null } && explanation.Evidence.Matches.Count == 0)
        {
            notes.Add("Most lives have not failed. So there is no level of failure, no forecast and no similar life, "
                + "which would speak only of the few that did.");
            var replayed = await ReplayAsync(model, stamp);
            return Outline(model.Definition, course, null) with { Replay = replayed };
        }

        var similar = await SimilarAsync(course, live, index, pastLives);
        var forecast = Forecast(course, model, similar);
        var replay = await ReplayAsync(model, stamp);
        return Outline(model.Definition, course, model.Preprocessor.FailureLevel?.Threshold) with
        {
            Forecast = forecast,
            SimilarLives = similar,
            Replay = replay,
        };
    }

    private Story Outline(FleetDefinition definition, Course? course, double? threshold) => new(
        explanation.Row,
        running.Start,
        definition.Indicator ?? (definition.Signals is [var only] ? only : ""),
        course?.Thinned(MostPoints),
        running.IsWhole ? running.Life.Readings.Count : null,
        threshold,
        threshold is not null && definition.Threshold is null,
        null,
        [],
        [],
        [.. notes]);

    private async Task<Likeness[]> SimilarAsync(Course course, LiveModel live, FleetIndex index, PastLives pastLives)
    {
        var weighed = new List<Likeness>();
        foreach (var match in explanation.Evidence.Matches.DistinctBy(match => match.Life).Take(MostSimilarLives))
        {
            if (await pastLives.ReadAsync(index, live.Model, match.Life with { Component = explanation.Row.Component ?? "" }, match.Age) is { } life)
            {
                weighed.Add(life with { Weight = match.Weight });
            }
        }

        if (weighed.Count > 0 || course.Ages.Length == 0)
        {
            return [.. weighed];
        }

        var sample = await pastLives.SampleAsync(index, live, explanation.Row.Component);
        var nearest = await limiter.PredictAsync(() => PastLives.Nearest(course, sample, MostSimilarLives));
        notes.Add(nearest.Length == 0
            ? "The library has no failed life to compare."
            : Invariant($"The method weighs no single past lives. Those shown look most alike, of {sample.Count} that failed."));
        return nearest;
    }

    private Band? Forecast(Course course, Model model, Likeness[] similar)
    {
        Band? None(string why)
        {
            notes.Add($"There is no forecast band, as {why}.");
            return null;
        }

        if (outlook.Remaining is not { } remaining || course.Ages.Length == 0)
        {
            return None(outlook.Remaining is null ? "there is no prognosis" : "no reading gives the indicator");
        }

        if (model.Preprocessor.FailureLevel is not { } failure)
        {
            return None("no level of failure is known");
        }

        var (level, sign) = (course.LastLevel(), failure.Sign(course.Values[0]));
        if (sign * (failure.Threshold - level) <= 0)
        {
            return None("the indicator has reached the level of failure already");
        }

        var own = explanation.Evidence.Curves.FirstOrDefault(curve => curve.Name == "forecast");
        var (shape, source) = own is not null && ForecastBands.ShapeOf(own, failure.Threshold) is { } ofMethod
            ? (ofMethod, "It bends as the method's own forecast does.")
            : ForecastBands.ShapeOf(similar, sign) is { } ofLives
            ? (ofLives, "It bends as the similar lives did.")
            : (ForecastBands.Straight, "It is straight, as nothing shows how it would bend.");
        if (ForecastBands.Draw(outlook.Age(model.Definition.TimePerUnit), level, failure.Threshold, remaining, shape) is not { } band)
        {
            return None(remaining.Upper > 0 ? "even the lower bound reaches the horizon" : "no life is left");
        }

        notes.Add(
            $"The band meets the level of failure at the bounds of the remaining life. {source}"
            + (remaining.Upper >= remaining.Horizon ? " One edge stays level, as the life may outlast the horizon." : "")
            + (model.Definition.Threshold is null ? " That level is the median of past failures, which scatter around it." : ""));
        return band;
    }

    private async Task<ReplayPoint[]> ReplayAsync(Model model, FleetStamp stamp)
    {
        // With no answer now, there was none before, or the method fails on these readings.
        if (outlook.Remaining is not { } left || !Replays)
        {
            return [];
        }

        notes.Add(running.IsWhole
            ? Invariant($"Earlier prognoses are replayed with model {outlook.ModelVersion}. ")
                + "They are not what was answered at the time."
            : "Earlier prognoses are not replayed for so long a life.");
        var earlier = running.IsWhole ? await Replay.RunAsync(running.Life, model, stamp.Adaptation, limiter) : [];
        return [.. earlier, new(outlook.Age(model.Definition.TimePerUnit), left.Rul, left.Lower, left.Upper, left.Safe, outlook.Status)];
    }
}
