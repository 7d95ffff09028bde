using Fleet.Prognostics.Methods.Survival;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Methods.Trends;

/// <summary>The mean and standard deviation of the library's failure times. NaN where it has too few.</summary>
internal readonly record struct Lifetimes(double Mean, double Deviation);

/// <summary>What sets one trend method apart from the others.</summary>
/// <param name="Settings">The settings that all share.</param>
/// <param name="Tuned">The name of the one setting that the library chooses.</param>
/// <param name="Tunings">Its candidates. The first holds where the library cannot tell.</param>
/// <param name="Estimator">Makes the estimator for one candidate.</param>
internal sealed record TrendRecipe(
    TrendSettings Settings, string Tuned, IReadOnlyList<double> Tunings, Func<double, Lifetimes, ITrendEstimator> Estimator);

/// <summary>What a trend method learns from a library, which may be empty.</summary>
/// <param name="Level">The threshold.</param>
/// <param name="Prior">The belief in each competing law.</param>
/// <param name="Tuning">The value of the tuned setting.</param>
/// <param name="Lifetimes">Of the failed lives.</param>
/// <param name="Lives">How many of them were replayed.</param>
/// <param name="Correction">Null without failures, or where the settings forbid it.</param>
internal sealed record TrendFit(
    FailureLevel Level, double[] Prior, double Tuning, Lifetimes Lifetimes, int Lives, LibraryCorrection? Correction)
{
    private const int MostLives = 60;
    private const int CutsPerTypicalLife = 12;

    /// <summary>Another candidate must cut the loss of the first to this share, or chance would choose among them.</summary>
    private const double ClearGain = 0.9;

    /// <summary>Replays the method on the failed lives, cut on one time grid, and learns from its errors.</summary>
    public static TrendFit Learn(TrainingSet set, TrendRecipe recipe, TrainingJob job)
    {
        var level = set.FailureLevel!;
        var sample = FailureSample.Of(set, MostLives);
        var (mean, deviation) = sample.Select(one => one.Life.End).MeanStandardDeviation();
        var fit =
            new TrendFit(level, recipe.Settings.Prior, recipe.Tunings[0], new(mean, deviation), sample.Length, null);
        if (sample.Length == 0 || !recipe.Settings.Calibrate)
        {
            return fit;
        }

        var cuts = Array.ConvertAll(sample, one => Cut(one.Life, mean / CutsPerTypicalLife, level));
        var prior = LawPosterior.Learn([.. cuts.Select(life => life[^1].Path).OfType<WearPath>()], recipe.Settings);
        var estimators = recipe.Tunings.Select(tuning => recipe.Estimator(tuning, fit.Lifetimes)).ToArray();
        var answers = new List<(double Age, double Truth, Hindcast?[] Hindcasts)>[sample.Length];
        job.ForEach(sample.Length, index =>
        {
            var (life, weight) = sample[index];
            answers[index] = [];
            foreach (var (age, path) in cuts[index].SkipLast(1).Where(cut => cut.Path is not null))
            {
                var laws = LawPosterior.Weigh(path!, recipe.Settings, prior);
                Hindcast? Try(ITrendEstimator estimator) =>
                    Extrapolation.Of(path!, laws, estimator, level, age, explain: false) is { } own
                        ? new(index, weight, age, own.Distribution, life.End - age)
                        : null;
                answers[index].Add((age, life.End - age, Array.ConvertAll(estimators, Try)));
            }
        });

        var all = answers.SelectMany(life => life).ToList();
        var byAge = SurvivalModel.Fit(set.Library);
        var best = Enumerable.Range(0, estimators.Length).Select(candidate =>
        {
            var correction = LibraryCorrection.Fit(byAge, mean, [.. all.Select(cut => cut.Hindcasts[candidate]).OfType<Hindcast>()]);
            var loss = all.Sum(cut =>
                cut.Hindcasts[candidate] is { } hindcast ? correction.Loss(hindcast) : correction.LossByAge(cut.Age, cut.Truth));
            return (Tuning: recipe.Tunings[candidate], Correction: correction, Loss: candidate == 0 ? ClearGain * loss : loss);
        }).MinBy(candidate => candidate.Loss);
        return fit with { Prior = prior, Tuning = best.Tuning, Correction = best.Correction };
    }

    public static TrendFit Read(RecordReader reader) => new(
        FailureLevel.Read(reader),
        reader.ReadArray<double>(),
        reader.ReadDouble(),
        new(reader.ReadDouble(), reader.ReadDouble()),
        reader.ReadInt(),
        reader.ReadOptional(() => LibraryCorrection.Read(reader)));

    public void Write(RecordWriter writer)
    {
        Level.Write(writer);
        writer.WriteArray<double>(Prior);
        Array.ForEach([Tuning, Lifetimes.Mean, Lifetimes.Deviation], writer.WriteDouble);
        writer.WriteInt(Lives);
        writer.WriteOptional(Correction, correction => correction.Write(writer));
    }

    /// <summary>The path at the last reading before each multiple of the step, and then that of the whole life.</summary>
    private static List<(double Age, WearPath? Path)> Cut(PreparedLife life, double step, FailureLevel level)
    {
        var cuts = new List<(double Age, WearPath? Path)>();
        var digest = new ReadingDigest();
        for (var reading = 0; reading < life.Count; reading++)
        {
            digest.Add(life.Ages[reading], life.Indicator[reading]);
            if (reading == life.Count - 1 || Math.Ceiling((digest.Age / step) - 1e-9) < (life.Ages[reading + 1] / step) - 1e-9)
            {
                cuts.Add((digest.Age, WearPath.From(Spikes.Removed(digest.Points, level.Threshold), level)));
            }
        }

        return cuts;
    }
}
