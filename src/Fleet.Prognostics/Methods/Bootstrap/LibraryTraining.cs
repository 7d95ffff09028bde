using Fleet.Prognostics.Methods.Trends;
using Fleet.Prognostics.Preparation;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Fleet.Prognostics.Methods.Bootstrap;

/// <summary>
/// Fits case 2. A member draws whole lives and then their readings, since readings of one life are not independent.
/// </summary>
internal static class LibraryTraining
{
    private const int MostLives = 300;
    private const int MostPairsPerTypicalLife = 100;
    private const int VarianceKnots = 8;

    /// <summary>More knots must cut the validation error to this share.</summary>
    private const double ClearGain = 0.98;

    public static LibraryEnsemble Fit(TrainingSet set, BootstrapSettings settings, TrainingJob job)
    {
        var sample = FailureSample.Of(set, MostLives);
        var spacing = sample.Average(one => one.Life.End) / MostPairsPerTypicalLife;

        // In order of name and not of length, or the same ranks of length would always be the ones kept for validation.
        var lives = sample
            .OrderBy(one => one.Life.Id, LifeId.Order)
            .Select(one => Pairs(one.Life, one.Weight, spacing))
            .ToArray();
        var random = new Random(1);
        random.Shuffle(lives);
        var training = lives.Length - (settings.ValidationLives ?? 0);
        var draws = Enumerable.Range(0, settings.Members)
            .Select(_ => random.GetItems([.. Enumerable.Range(0, training)], training))
            .ToArray();
        var testers = Enumerable.Range(0, lives.Length)
            .Select(life => life >= training || settings.ValidationLives is null ? Lacking(draws, life) : [])
            .ToArray();
        var indicators = lives.SelectMany(life => life).Select(pair => pair.Indicator).Order().ToArray();

        int[] counts = settings.Knots is { } given ? [given] : [2, 3, 5, 8, 12];
        var fits = job.Map<int, (BrokenLine Shape, double[][] Members, Residual[] Residuals)>(counts, knots =>
        {
            var shape = BrokenLine.AtQuantiles(indicators, knots);
            var pairRandom = new Random(2);
            var members = Array.ConvertAll(
                draws, drawn => Member(shape, drawn.SelectMany(life => pairRandom.GetItems(lives[life], lives[life].Length))));
            return (shape, members, [.. lives.SelectMany((life, index) => Validate(shape, members, testers[index], life))]);
        });

        static double Error(Residual[] residuals) => residuals.Sum(residual => residual.Weight * residual.Square);
        var best = fits.Aggregate((kept, next) => Error(next.Residuals) < ClearGain * Error(kept.Residuals) ? next : kept);
        var varianceShape = BrokenLine.AtQuantiles(indicators, VarianceKnots);
        var validated = testers.Count(members => members.Length > 0);
        return new(best.Shape, best.Members, varianceShape, Variances(varianceShape, best.Residuals), validated);
    }

    private static int[] Lacking(int[][] draws, int life) =>
        [.. Enumerable.Range(0, draws.Length).Where(member => !draws[member].Contains(life))];

    /// <summary>
    /// Readings weigh by the time that they stand for, so that dense inspections near the end do not sway the fit.
    /// </summary>
    private static Pair[] Pairs(PreparedLife life, double weight, double spacing)
    {
        var kept = new List<int>();
        for (var reading = 0; reading < life.Count; reading++)
        {
            if (double.IsFinite(life.Indicator[reading])
                && (kept.Count == 0 || life.Ages[reading] - life.Ages[kept[^1]] > 0.999 * spacing))
            {
                kept.Add(reading);
            }
        }

        double Stretch(int index) => Math.Clamp(
            ((index + 1 < kept.Count ? life.Ages[kept[index + 1]] : life.End) - life.Ages[kept[index]]) / spacing, 1, 10);
        Pair At(int reading, int index) => new(life.Indicator[reading], life.End - life.Ages[reading], weight * Stretch(index));
        return [.. kept.Select(At)];
    }

    /// <summary>Least squares. A faint pull between neighbours settles a knot that the drawn readings do not reach.</summary>
    private static double[] Member(BrokenLine shape, IEnumerable<Pair> pairs)
    {
        var size = shape.Knots.Length;
        var normal = new double[size, size];
        var right = new double[size];
        void Couple(int knot, double first, double second, double weight)
        {
            normal[knot, knot] += weight * first * first;
            normal[knot + 1, knot + 1] += weight * second * second;
            normal[knot + 1, knot] = normal[knot, knot + 1] += weight * first * second;
        }

        foreach (var pair in pairs)
        {
            var (knot, share) = shape.Locate(pair.Indicator);
            Couple(knot, 1 - share, share, pair.Weight);
            right[knot] += pair.Weight * (1 - share) * pair.Rul;
            right[knot + 1] += pair.Weight * share * pair.Rul;
        }

        for (var knot = 0; knot < size - 1; knot++)
        {
            Couple(knot, 1, -1, 1e-3);
        }

        return [.. Matrix<double>.Build.DenseOfArray(normal).Cholesky().Solve(Vector<double>.Build.Dense(right))];
    }

    /// <summary>Eq. 7, for one life and the members that never saw it.</summary>
    private static IEnumerable<Residual> Validate(BrokenLine shape, double[][] members, int[] testers, Pair[] life) =>
        from pair in testers.Length > 0 ? life : []
        let place = shape.Locate(pair.Indicator)
        let answers = Array.ConvertAll(
            testers, tester => double.Lerp(members[tester][place.Knot], members[tester][place.Knot + 1], place.Share))
        select new Residual(pair.Indicator, pair.Weight, Math.Pow(answers.Average() - pair.Rul, 2), answers.PopulationVariance());

    /// <summary>Local means of the residuals. Unlike a fitted parabola they cannot fall below 0.</summary>
    private static double[] Variances(BrokenLine shape, Residual[] residuals) =>
    [
        .. shape.Knots.Select((_, knot) =>
        {
            var (total, squares, model) = (0.0, 0.0, 0.0);
            foreach (var residual in residuals)
            {
                var weight = residual.Weight * (shape.Nearness(knot, residual.Indicator) + 1e-6);
                (total, squares, model) =
                    (total + weight, squares + (weight * residual.Square), model + (weight * residual.Model));
            }

            return Math.Max(squares - model, squares / 2) / total;
        }),
    ];

    private readonly record struct Pair(double Indicator, double Rul, double Weight);

    private readonly record struct Residual(double Indicator, double Weight, double Square, double Model);
}
