using Fleet.Prognostics.Models;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Tests.Methods;

/// <summary>What every method promises. The name of each case starts with the method's.</summary>
public sealed class MethodContractTests
{
    /// <summary>Only there to turn a hang into a failure.</summary>
    private const int HangMilliseconds = 300_000;

    private static readonly WearingFleet Plain = new();
    private static readonly Reading[] Asset = [.. Plain.Life(100).Readings.Take(16)];

    private static readonly Dictionary<string, Reading[]> HardAssets = new()
    {
        ["one reading"] = [Plain.Reading(4, 1.1)],
        ["one reading at age 0"] = [Plain.Reading(0, 1)],
        ["a constant signal"] = Series(_ => 2),
        ["a signal of zero"] = Series(_ => 0),
        ["a healing signal"] = Series(step => 6 - (0.5 * step)),
        ["an outlier"] = Series(step => step == 9 ? 1e9 : 1 + (0.2 * step)),
        ["a negative outlier"] = Series(step => step == 9 ? -1e9 : 1 + (0.2 * step)),
        ["a long gap"] = [.. Asset[..5], Plain.Reading(1e7, 4), Plain.Reading(1e7 + 4, 4.2)],
        ["readings an instant apart"] = [.. Asset[..5], Plain.Reading(40, 2.5), Plain.Reading(40 + 1e-9, 2.7)],
        ["missing values"] = Series(step => step % 3 == 0 ? double.NaN : 1 + (0.2 * step)),
        ["no values"] = Series(_ => double.NaN),
        ["past the threshold"] = Series(step => 1 + step),
        ["past the threshold from the start"] = Series(step => 11 + step),
        ["older than every reference"] = [.. Enumerable.Range(1, 16).Select(step => Plain.Reading(25 * step, 1 + (0.3 * step)))],
    };

    private static readonly Dictionary<string, Life[]> HardLibraries = new()
    {
        ["no lives"] = [],
        ["one life"] = Plain.Lives(1),
        ["identical lives"] = Named(3, _ => (Plain.Life(0).Readings, Plain.Life(0).End, true)),
        ["mostly removed"] = [.. Plain.Lives(6).Select((life, index) =>
            index < 2 ? life : WearingFleet.Removed(life, 15 * index))],
        ["all removed"] = [.. Plain.Lives(3).Select(life => WearingFleet.Removed(life, 60))],
        ["some without readings"] = [.. Plain.Lives(3), .. Named(3, index => ([], 45 * index, index != 1))],
        ["all without readings"] = Named(4, index => ([], 90 + index, true)),
        ["one reading each"] = Named(4, index => ([Plain.Reading(50, 3 + index)], 90 + index, true)),
        ["a constant signal"] = Named(3, index => (Series(_ => 2), 90 + index, true)),
        ["missing values"] = Named(4, index => (Series(step => step % (index + 1) == 0 ? double.NaN : step), 50 + index, true)),
    };

    public static TheoryData<string> Methods => [.. MethodCatalog.All.Select(method => method.Name)];

    public static MatrixTheoryData<string, string> MethodsAndAssets =>
        new(MethodCatalog.All.Select(one => one.Name), HardAssets.Keys);

    public static MatrixTheoryData<string, string> MethodsAndLibraries =>
        new(MethodCatalog.All.Select(one => one.Name), HardLibraries.Keys);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Predicting_and_restarting_between_readings_changes_nothing(string method)
    {
        var model = SmallModels.Of(method);
        var reopened = Model.Load(model.Save());
        var tracker = model.NewTracker();
        foreach (var reading in Asset)
        {
            tracker.Observe(reading);
            tracker.Predict(explain: true);
            tracker = new Tracker(reopened, new RecordReader(RecordWriter.ToBytes(tracker.Write)));
        }

        Assert.Equal(Numbers(Predict(model, Asset)), Numbers(tracker.Predict()));
        Assert.Equal(model.Save(), reopened.Save());
        Assert.Equal(model.Notes, reopened.Notes);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_order_of_the_library_changes_nothing(string method) =>
        Assert.Equal(SmallModels.Of(method).Save(), SmallModels.Definition(Plain, method).Train(Plain.Lives(SmallModels.LibrarySize).Reverse()).Save());

    [Theory]
    [MemberData(nameof(Methods))]
    public void Asking_for_evidence_leaves_the_numbers_alone(string method)
    {
        var explained = Predict(SmallModels.Of(method), Asset, explain: true);

        Assert.Equal(Numbers(Predict(SmallModels.Of(method), Asset)), Numbers(explained));
        Assert.True(explained.Evidence.Figures.Count + explained.Evidence.Matches.Count + explained.Evidence.Curves.Count > 0);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Changing_the_time_unit_scales_the_answer(string method)
    {
        var expected = Numbers(Predict(SmallModels.Of(method), Asset));
        var scaled = Numbers(PredictIn(new() { TimeScale = 3600 }, method));

        Assert.All(expected.Zip(scaled), pair => Assert.Equal(pair.First, pair.Second / 3600, 0.02 * expected[0]));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_indicator_may_rise_or_fall_at_any_scale(string method)
    {
        var truth = Plain.Life(100).End - Asset[^1].Time;
        WearingFleet[] fleets = [new() { Gain = -1e-6, Offset = 2e-5 }, new() { Gain = 1e6, Offset = -3e7 }];

        Assert.InRange(Predict(SmallModels.Of(method), Asset).Remaining!.Rul, truth / 3, truth * 3);
        Assert.All(fleets, fleet => Assert.InRange(PredictIn(fleet, method, lives: 3).Remaining!.Rul, truth / 3, truth * 3));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void No_number_passes_the_horizon(string method)
    {
        var model = (SmallModels.Definition(Plain, method) with { Horizon = 20 }).Train(Plain.Lives(3));

        Assert.All(Numbers(Predict(model, Asset)), number => Assert.InRange(number, 0, 20));
    }

    [Theory(Timeout = HangMilliseconds)]
    [MemberData(nameof(MethodsAndAssets))]
    public Task A_hard_asset_gets_a_sound_answer(string method, string asset) =>
        Task.Run(() => AssertSoundThroughout(SmallModels.Of(method), HardAssets[asset]), TestContext.Current.CancellationToken);

    [Theory(Timeout = HangMilliseconds)]
    [MemberData(nameof(MethodsAndLibraries))]
    public Task A_hard_library_gives_sound_answers_or_a_plain_refusal(string method, string library) => Task.Run(
        () =>
        {
            var (definition, lives) = (SmallModels.Definition(Plain, method), HardLibraries[library]);
            if (MethodCatalog.Stored(method).MissingNeed(new TrainingSet(definition, lives)) is { } need)
            {
                Assert.EndsWith(
                    need, Assert.Throws<FleetException>(() => definition.Train(lives)).Message, StringComparison.Ordinal);
                return;
            }

            AssertSoundThroughout(Model.Load(definition.Train(lives).Save()), Asset);
        },
        TestContext.Current.CancellationToken);

    private static void AssertSoundThroughout(Model model, Reading[] readings)
    {
        var tracker = model.NewTracker();
        foreach (var (index, reading) in readings.Index())
        {
            tracker.Observe(reading);
            if (index % 5 == 0 || index >= readings.Length - 3)
            {
                AssertSound(tracker.Predict(explain: true), mayBeUnknown: model.Fallback is null);
            }
        }
    }

    private static void AssertSound(Prognosis prognosis, bool mayBeUnknown)
    {
        if (prognosis.Remaining is not { } remaining)
        {
            Assert.True(mayBeUnknown);
            Assert.Equal(PrognosisStatus.Unknown, prognosis.Status);
            return;
        }

        double[] ordered = [0, remaining.Lower, remaining.Safe, remaining.Distribution.Quantile(0.5), remaining.Upper];
        var evidence = prognosis.Evidence;
        Assert.Equal(ordered.Order(), ordered);
        Assert.All(Numbers(prognosis), number => Assert.InRange(number, 0, double.MaxValue));
        Assert.All(evidence.Figures, figure => Assert.True(double.IsFinite(figure.Value), figure.Name));
        Assert.All(evidence.Matches, match => Assert.True(double.IsFinite(match.Weight + match.Age + match.Rul)));
        Assert.All(evidence.Curves, curve => Assert.True(curve.Ages.Concat(curve.Values).All(double.IsFinite), curve.Name));
    }

    private static Prognosis PredictIn(WearingFleet fleet, string method, int lives = SmallModels.LibrarySize) => Predict(
        SmallModels.Definition(fleet, method).Train(fleet.Lives(lives)),
        fleet.Life(100).Readings.Take(Asset.Length));

    private static Prognosis Predict(Model model, IEnumerable<Reading> readings, bool explain = false) =>
        model.After(readings).Predict(explain);

    private static double[] Numbers(Prognosis prognosis) =>
        [prognosis.Remaining!.Rul, prognosis.Remaining.Lower, prognosis.Remaining.Upper, prognosis.Remaining.Safe];

    private static Reading[] Series(Func<int, double> wear) =>
        [.. Enumerable.Range(0, 12).Select(step => Plain.Reading(4 * (step + 1), wear(step)))];

    private static Life[] Named(int count, Func<int, (IReadOnlyList<Reading> Readings, double End, bool Failed)> make) =>
        [.. Enumerable.Range(0, count).Select(make).Select((life, index) =>
            new Life(new($"odd-{index}"), life.Readings, life.End, life.Failed))];
}
