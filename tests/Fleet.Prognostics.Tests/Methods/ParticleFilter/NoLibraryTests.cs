using Fleet.Prognostics.Numerics;
using Fleet.Prognostics.Records;
using Fleet.Studies.Simulation;

namespace Fleet.Prognostics.Tests.Methods.ParticleFilter;

public sealed class NoLibraryTests
{
    [Theory]
    [InlineData("particle-filter", "")]
    [InlineData("particle-filter", "law=exponential")]
    [InlineData("particle-filter", "law=paris")]
    [InlineData("particle-filter", "paris.exponent=1.3")]
    [InlineData("particle-filter", "paris.exponent=1.3 paris.coefficient=0.17 paris.stress-range=0.12")]
    [InlineData("model-ensemble", "")]
    public void A_threshold_and_at_most_a_law_give_honest_bounds(string method, string settings)
    {
        var model = Filters.Train(CrackEnsembleCase.Threshold, settings, method: method);

        var metrics = model.Score(new CrackEnsembleCase().Lives(20, seed: 1), apart: 120);

        Assert.InRange(metrics.Count, 70, 110);
        Assert.InRange(metrics.Coverage, 0.85, 1);
        Assert.InRange(metrics.FailedBeforeSafe, 0, 0.14);
    }

    [Theory]
    [InlineData(1, 0, 1)]
    [InlineData(-1e-6, 2e-5, 3600)]
    [InlineData(1e9, -3e12, 1e-3)]
    public void A_threshold_alone_serves_either_direction_and_any_scale(double gain, double offset, double timeScale)
    {
        var fleet = new WearingFleet { Gain = gain, Offset = offset, TimeScale = timeScale };
        var life = fleet.Life(7);

        var prognosis = Filters.Train(fleet.Definition("particle-filter")).Predict(life.Until(0.8 * life.End));

        Assert.Equal(1, prognosis.Remaining!.Rul / (life.End - prognosis.Age), 0.3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-0.1)]
    public void A_signal_that_does_not_head_for_the_threshold_gets_no_number(double slope)
    {
        var readings = Enumerable.Range(1, 30).Select(age => ((double)age, 5 + (slope * age)));

        Assert.Equal(PrognosisStatus.Unknown, Filters.Train(10).Predict(readings).Status);
    }

    [Theory]
    [InlineData("")]
    [InlineData("linear.rate=0.1,0.03 process-noise=0.3 sensor-noise=0.5")]
    public void A_restart_changes_nothing(string settings)
    {
        var model = Filters.Train(WearingFleet.Threshold, settings);
        var reopened = Model.Load(model.Save());
        var life = new WearingFleet { Interval = 0.4 }.Life(3);
        var tracker = model.NewTracker();
        foreach (var reading in life.Readings.TakeWhile(reading => reading.Time <= 60))
        {
            tracker.Observe(reading);
            tracker = new(reopened, new RecordReader(RecordWriter.ToBytes(tracker.Write)));
        }

        Assert.Equal(model.Predict(life.Until(60)).Remaining!.Rul, tracker.Predict().Remaining!.Rul);
    }

    [Fact]
    public void No_run_of_odd_readings_gives_an_unsound_answer()
    {
        string[] settings =
        [
            "", "law=linear", "law=exponential", "law=norton", "law=paris", "law=global-function", "law=curve-fitting",
            "sensor=logit",
            "linear.rate=0.1", "linear.rate=1e-40 process-noise=0 sensor-noise=1e-9", "paris.coefficient=1e20 paris.exponent=30,10",
            "paris.coefficient=0.01 paris.exponent=3,1 process-noise=5 sensor-noise=0.1 sensor=logit step=1e-6",
        ];
        double[] oddities = [0, -5, 10, 11, 1e9, -1e9, 1e300, -1e300, 1e-300, double.NaN];
        for (var seed = 0; seed < 360; seed++)
        {
            var (random, age) = (Seeds.Stream(seed), 0.0);
            var readings = Enumerable.Range(0, random.Next(1, 25)).Select(step => (
                age += random.Next(12) switch { 0 => 1e-6, 1 => 1e6, _ => 1 },
                random.Next(6) == 0 ? oddities[random.Next(oddities.Length)] : 1 + (0.3 * step) + (0.1 * random.NextDouble())));

            var prognosis = Filters.Train(10, settings[seed % settings.Length] + " particles=64").Predict(readings);

            Assert.True(prognosis.Remaining is null || double.IsFinite(prognosis.Remaining.Upper), $"seed {seed}");
            Assert.True(prognosis.Evidence.Curves.SelectMany(curve => curve.Values).All(double.IsFinite), $"seed {seed}");
        }
    }
}
