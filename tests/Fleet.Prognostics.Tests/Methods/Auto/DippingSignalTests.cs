using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Records;
using MathNet.Numerics.Distributions;

namespace Fleet.Prognostics.Tests.Methods.Auto;

/// <summary>Lives of much the same length, whose wear is flat at first and rides on a wave. Age then says more than an early reading.</summary>
public sealed class DippingSignalTests
{
    private static readonly WearingFleet Fleet = new();
    private static readonly Life[] Assets = Lives(30, first: 500);

    [Theory]
    [InlineData("auto", 1)]
    [InlineData("wiener", 1.2)]
    public void Three_lives_do_about_as_well_as_age_alone_or_better(string method, double mostRatio)
    {
        var libraries = Enumerable.Range(0, 6).Select(draw => Lives(3, 3 * draw)).ToList();
        var metrics = libraries.ConvertAll(library => SmallModels.Definition(Fleet, method).Train(library).ScoredOn(Assets));
        var byAge = libraries.Sum(library => Fleet.Definition("survival").Train(library).ScoredOn(Assets).Rmse);

        Assert.InRange(metrics.Sum(one => one.Rmse) / byAge, 0, mostRatio);
        Assert.InRange(metrics.Average(one => one.Coverage), 0.85, 1);
    }

    [Fact]
    public void A_stored_model_and_tracker_keep_the_swing_and_the_best_fit_of_age()
    {
        var model = SmallModels.Definition(Fleet, "auto").Train(Lives(3, first: 0));
        var tracker = model.After(Assets[0].Until(70));
        var resumed = RecordReader.Parse(RecordWriter.ToBytes(tracker.Write), reader => new Tracker(Model.Load(model.Save()), reader));
        var next = Assets[0].Readings.First(reading => reading.Time > 70);
        tracker.Observe(next);
        resumed.Observe(next);

        Assert.Matches("(?=.*wiener)(?=.*survival)", model.Notes[0]);
        Assert.Equal(tracker.Predict().Remaining!.Rul, resumed.Predict().Remaining!.Rul);
    }

    private static Life[] Lives(int count, int first) => [.. Enumerable.Range(first, count).Select(number =>
    {
        var random = Seeds.Stream(number);
        var (length, period, phase) = (100 * LogNormal.Sample(random, 0, 0.06), 25 + (20 * random.NextDouble()), Math.Tau * random.NextDouble());
        double Wear(int age) => 1 + (3 * age / length) + (6 * Math.Pow(age / length, 6)) + (0.7 * Math.Sin(phase + (Math.Tau * age / period)));
        var end = Enumerable.Range(1, 1000).First(age => Wear(age) >= WearingFleet.Threshold);
        return new Life(new($"unit-{number:000}"), [.. Enumerable.Range(1, end).Select(age => Fleet.Reading(age, Wear(age)))], end, failed: true);
    })];
}
