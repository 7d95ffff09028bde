using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Tests.Methods.Matching;

/// <summary>What the methods that check themselves on held-out lives promise beyond the contract.</summary>
public sealed class LibraryMethodsTests
{
    private static readonly WearingFleet Plain = new();

    // What one small library covers is a matter of luck, so several are pooled.
    [Theory]
    [InlineData("similarity", 4, 8)]
    [InlineData("similarity", 30, 1)]
    [InlineData("fuzzy-similarity", 4, 8)]
    [InlineData("fuzzy-similarity", 30, 1)]
    [InlineData("gpr", 4, 3)]
    [InlineData("gpr", 12, 1)]
    [InlineData("fusion", 4, 4)]
    [InlineData("fusion", 12, 1)]
    public void The_bounds_hold_on_new_lives_and_are_sharper_than_those_of_age_alone(string method, int lives, int libraries)
    {
        IEnumerable<ScoredPrognosis> Score(string name, int library)
        {
            var model = SmallModels.Definition(Plain, name).Train(Plain.Lives(lives, firstSeed: library * lives));
            var tests = Plain.Lives(80 / libraries, firstSeed: 500 + (80 * library));
            return tests.SelectMany(life => new TimeGrid(10).Score(model, life));
        }

        Metrics Pool(string name) => new([.. Enumerable.Range(0, libraries).SelectMany(library => Score(name, library))], 0.9);
        var byAge = Pool("survival");

        var metrics = Pool(method);

        Assert.InRange(metrics.Coverage, 0.86, 1);
        Assert.InRange(metrics.FailedBeforeSafe, 0, 0.14);
        Assert.InRange(metrics.IntervalScore, 0, 0.8 * byAge.IntervalScore);
    }

    [Theory]
    [InlineData("similarity")]
    [InlineData("fuzzy-similarity")]
    [InlineData("gpr")]
    public void An_asset_unlike_the_library_is_said_to_be_so_and_gets_wider_bounds(string method)
    {
        var model = SmallModels.Of(method);
        Reading[] usual = [.. Plain.Life(100).Readings.Take(14)];
        var erratic =
            usual.Select((reading, index) => Plain.Reading(reading.Time, reading.Values.Span[0] + (index % 2 == 0 ? 2 : -2)));

        var (familiar, strange) = (model.Explain(usual), model.Explain(erratic));

        Assert.Equal(PrognosisStatus.Ok, familiar.Status);
        Assert.Equal(PrognosisStatus.Unfamiliar, strange.Status);
        Assert.True(
            strange.Remaining!.Upper - strange.Remaining.Lower > 1.5 * (familiar.Remaining!.Upper - familiar.Remaining.Lower));
    }

    [Theory]
    [InlineData("similarity")]
    [InlineData("fuzzy-similarity")]
    [InlineData("gpr")]
    public void A_tracker_stays_small_over_a_hundred_thousand_readings(string method)
    {
        var model = SmallModels.Of(method);

        var tracker =
            model.Follow(Enumerable.Range(1, 100_000).Select(step => Plain.Reading(step / 200.0, 1 + (step / 20_000.0))));

        Assert.InRange(RecordWriter.ToBytes(tracker.Write).Length, 1, 1024);
    }
}
