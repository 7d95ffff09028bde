using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Tests.Models;

public sealed class LiveCalibrationTests
{
    private static readonly WearingFleet Fleet = new();
    private static readonly WearingFleet Faster = new() { Pace = 1.3 };

    private static readonly Dictionary<string, Lazy<Model>> Models =
        new[] { "auto", "survival" }.ToDictionary(
            method => method, method => new Lazy<Model>(() => Model.Train(SmallModels.Definition(Fleet, method), Fleet.Lives(30))));

    public static TheoryData<string> Methods => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Methods))]
    public void When_assets_wear_30_percent_faster_the_warning_fires_and_coverage_recovers(string method)
    {
        var (state, changes) = Run(method, Faster.Lives(60, 1000));
        var later = Faster.Lives(60, 2000);

        Assert.StartsWith("Recent lives end sooner", state.Warning, StringComparison.Ordinal);
        Assert.InRange(changes, 1, 5);
        Assert.InRange(Coverage(method, later, Adjustment.None), 0, 0.85);
        Assert.InRange(Coverage(method, later, state.Adaptation), 0.86, 0.99);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void With_no_change_it_stays_quiet(string method)
    {
        var (state, changes) = Run(method, Fleet.Lives(100, 1000));

        Assert.Equal((0, null, 100), (changes, state.Warning, state.Failures));
        Assert.InRange(state.Coverage!.Value, 0.82, 0.99);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_new_fleet_whose_lives_end_from_the_shortest_to_the_longest_is_no_drift(string method) =>
        Assert.Equal(0, Run(method, Fleet.Lives(120, 1000).OrderBy(life => life.End)).Changes);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Removing_the_long_lives_is_no_drift(string method) => Assert.Equal(
        0, Run(
            method, Fleet.Lives(100, 1000).Select((life, index) => WearingFleet.Removed(life, 60 + (10 * (index % 6))))).Changes);

    [Fact]
    public void Slower_wear_is_drift_too_and_the_warning_ends_when_it_has_passed()
    {
        var slower = (Fleet with { Pace = 0.7 }).Lives(30, 1000);

        Assert.StartsWith("Recent lives last longer", Run("survival", slower).State.Warning, StringComparison.Ordinal);
        Assert.Null(Run("survival", [.. slower, .. Fleet.Lives(60, 2000)]).State.Warning);
    }

    [Fact]
    public void The_first_life_gives_the_error_and_coverage_of_its_own_prognoses()
    {
        var (model, life) = (Models["auto"].Value, Fleet.Life(1000));
        var expected = new Metrics([.. model.Familiarity!.Grid.Score(model, life)], 0.9);
        var state = LiveCalibration.Initial.Score(model, life).Next;

        Assert.Equal(
            (null, null, Adjustment.None), (LiveCalibration.Initial.Rmse, LiveCalibration.Initial.Warning, state.Adaptation));
        Assert.Equal(expected.Rmse, state.Rmse!.Value, 9);
        Assert.Equal(expected.Coverage, state.Coverage!.Value, 9);
    }

    [Fact]
    public void Storing_the_state_between_lives_changes_nothing()
    {
        var lives = Faster.Lives(30, 1000);
        var stored = lives.Aggregate(RecordWriter.ToBytes(LiveCalibration.Initial.Write), (bytes, life) =>
            RecordWriter.ToBytes(LiveCalibration.Read(new(bytes)).Score(Models["survival"].Value, life).Next.Write));

        Assert.Equal(RecordWriter.ToBytes(Run("survival", lives).State.Write), stored);
    }

    private static (LiveCalibration State, int Changes) Run(string method, IEnumerable<Life> lives)
    {
        var (state, changes) = (LiveCalibration.Initial, 0);
        foreach (var life in lives)
        {
            (state, var changed) = state.Score(Models[method].Value, life);
            changes += changed ? 1 : 0;
        }

        return (state, changes);
    }

    private static double Coverage(string method, Life[] lives, Adjustment adaptation) => new Metrics(
        [
            .. from life in lives
               from tracker in LifeReplay.Follow(Models[method].Value, life, new TimeGrid(10).Cuts(life))
               let prognosis = tracker.Predict(explain: false, adaptation)
               select new ScoredPrognosis(life.Id, prognosis.Age, life.End, prognosis.Remaining!),
        ],
        0.9).Coverage;
}
