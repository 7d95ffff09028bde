using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Preparation.Pretreatment;
using Fleet.Prognostics.Records;
using Fleet.Studies.Simulation;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Tests.Preparation.Pretreatment;

public sealed class SignalTreatmentTests
{
    private static readonly ChokeValveCase Study = new();
    private static readonly FleetDefinition AsRead = Study.Definition with { Method = "bootstrap" };
    private static readonly FleetDefinition Doubting = AsRead with { Settings = ChokeValveCase.Pretreatment };
    private static readonly Life[] Library = Study.Lives(12, seed: 11);
    private static readonly Life[] Valves = Study.Lives(30, seed: 12);
    private static readonly Lazy<Model> Corrected = new(() => Model.Train(Doubting, Library));

    [Fact]
    public void With_true_flows_the_indicator_is_the_erosion()
    {
        var set = new TrainingSet(AsRead, new ChokeValveCase { AllocationError = 0 }.Lives(20, seed: 1));

        Assert.Equal(0, set.Lives.Average(life => life.Indicator[0]), 0.1);
        Assert.Equal(ChokeValveCase.Threshold, set.Lives.Average(life => life.Indicator[^1]), 0.15);
    }

    [Fact]
    public void On_choke_valves_correction_raises_monotonicity_and_lowers_the_error()
    {
        static (double Monotonicity, Metrics Metrics) Judge(Model model) => (
            Valves.Select(life => Monotonicity.Spearman(model.Preprocessor.Prepare(life).Indicator)).Mean(),
            new([.. Valves.SelectMany(life => TimeGrid.For(Library).Score(model, life))], 0.9));

        var (before, after) = (Judge(Train(AsRead, Library)), Judge(Corrected.Value));

        Assert.InRange(after.Monotonicity, before.Monotonicity + 0.1, 1);
        Assert.InRange(after.Metrics.Rmse, 0, 0.9 * before.Metrics.Rmse);
        Assert.InRange(after.Metrics.Coverage, 0.8, 1);
    }

    [Fact]
    public void A_tracker_that_restarts_at_every_reading_sees_what_the_library_would()
    {
        var model = Model.Load(Corrected.Value.Save());
        var (tracker, offline) = (model.NewTracker(), Corrected.Value.Learned.NewTracker());
        var prepared = Corrected.Value.Preprocessor.Prepare(Valves[0]);
        for (var reading = 0; reading < 150; reading++)
        {
            tracker.Observe(Valves[0].Readings[reading]);
            tracker = new(model, new RecordReader(RecordWriter.ToBytes(tracker.Write)));
            offline.Observe(prepared[reading]);
        }

        Assert.Equal(offline.Predict(explain: false)!.Distribution.Mean, tracker.Predict().Remaining!.Rul);
    }

    [Fact]
    public void The_notes_give_the_analysis_also_after_a_restart()
    {
        var notes = string.Join('\n', Model.Load(Corrected.Value.Save()).Notes);

        Assert.Equal(string.Join('\n', Corrected.Value.Notes), notes);
        Assert.Matches(
            @"(?s)from dp, opening: oil, water, gas.*as read.*validity by count.*partition distance.*Importance.*gas 0\.", notes);
    }

    [Fact]
    public void With_no_merge_the_signals_are_analysed_and_left_alone()
    {
        var set = new TrainingSet(With("doubted=oil,water,gas", "trusted=dp,opening", "merge=none"), Library[..1]);

        Assert.Equal(new TrainingSet(AsRead, Library[..1]).Lives[0].Indicator, set.Lives[0].Indicator);
        Assert.Contains(set.Preprocessor.Notes, note => note.Contains("partition distance", StringComparison.Ordinal));
    }

    [Fact]
    public void A_new_fleet_with_no_measurements_is_corrected_too()
    {
        var preprocessor = Train(With("doubted=oil,water,gas", "trusted=dp,opening"), []).Preprocessor;
        var plain = Train(AsRead, []).Preprocessor;

        double Mean(Preprocessor used) => Valves[..8].Average(life => Monotonicity.Spearman(used.Prepare(life).Indicator));
        Assert.True(Mean(preprocessor) > Mean(plain) + 0.02);
    }

    [Fact]
    public void Constant_signals_are_analysed_and_corrected_without_a_fault()
    {
        Reading[] readings = [.. Enumerable.Range(0, 40).Select(day => new Reading(day, Enumerable.Repeat(2.0, 8).ToArray()))];
        var life = new Life(new("still"), readings, 40, failed: true);

        var preprocessor = Train(Doubting, [life]).Preprocessor;

        Assert.DoesNotContain(preprocessor.Notes, note => note.Contains("NaN", StringComparison.Ordinal));
        Assert.All(readings.Select(preprocessor.NewCorrector()!.Correct), reading => Assert.Equal(2, reading.Values.Span[2], 12));
    }

    [Theory]
    [InlineData("pretreatment.doubted", "doubted=oyl")]
    [InlineData("pretreatment.doubted", "merge=ahp")]
    [InlineData("pretreatment.trusted", "doubted=oil", "trusted=dp,oil")]
    [InlineData("pretreatment.references", "doubted=oil,gas", "references=oil_test")]
    [InlineData("pretreatment.merge", "doubted=oil", "merge=hybrid")]
    public void A_wrong_setting_is_named(string named, params string[] settings) =>
        Assert.Contains(named, Assert.Throws<FleetException>(() => Train(With(settings), [])).Message, StringComparison.Ordinal);

    private static Model Train(FleetDefinition definition, Life[] library) =>
        Model.Train(definition, library, cancellationToken: TestContext.Current.CancellationToken);

    private static FleetDefinition With(params string[] settings) => AsRead with
    {
        Settings = settings
            .Select(setting => setting.Split('='))
            .ToDictionary(parts => $"pretreatment.{parts[0]}", parts => parts[1]),
    };
}
