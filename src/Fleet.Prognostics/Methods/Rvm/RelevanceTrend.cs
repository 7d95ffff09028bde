using Fleet.Prognostics.Methods.Trends;

namespace Fleet.Prognostics.Methods.Rvm;

/// <summary>Steps 1 to 3 of the paper's section 2.2: the regression, its relevance vectors, and each law's fit to them.</summary>
/// <param name="width">Of the kernels, as a share of the time that the readings span.</param>
/// <param name="onsetLevel">The indicator at which degradation counts as begun, where the definition gives it.</param>
internal sealed class RelevanceTrend(double width, double? onsetLevel) : ITrendEstimator
{
    private const int MostPoints = 32;
    private const int FewestVectors = 2;

    /// <summary>Degradation has begun once the regression is this many noise deviations above its start (as in eq. 14).</summary>
    private const double OnsetDeviations = 3;

    /// <summary>
    /// No point counts for more than this many of the last, however exact its sensor, since the process has noise too.
    /// </summary>
    private const double HeaviestWeight = 10;

    public TrendEstimate? Estimate(WearPath path, IReadOnlyList<GrowthLaw> laws, bool explain)
    {
        var coarse = path.Coarsened(MostPoints);
        var points = coarse.Points;
        var (machine, estimates) = Regress(coarse, laws[0]);
        var noise = Math.Sqrt(
            points.Zip(estimates, (point, estimate) => point.Count * Math.Pow(point.Value - estimate.Mean, 2)).Average());
        var begun = onsetLevel is { } level
            ? (level - path.Start) / path.Span
            : estimates[0].Mean + (OnsetDeviations * noise / Math.Sqrt(points[0].Count));
        var onset = Array.FindIndex(estimates, estimate => estimate.Mean > begun);
        if (onset < 0 || machine.Vectors.Count < FewestVectors)
        {
            return null;
        }

        // The vectors may all lie in one stretch of the life, so its two ends join them.
        var anchors = machine.Vectors.Union([0, points.Length - 1]).ToArray();
        Projection Fit(GrowthLaw law)
        {
            var line = default(LineFit);
            foreach (var anchor in anchors)
            {
                var (progress, slope) = law.Tangent(estimates[anchor].Mean);
                line.Add(points[anchor].Age - path.LastAge, progress, 1 / (slope * slope * estimates[anchor].Variance));
            }

            return new(line.At(0), line.Slope);
        }

        // Eq. 23 is fitted on logarithms, whose variance falls with the age. That leaves the rate as the one unknown of a law.
        Projection FitThroughOrigin(GrowthLaw law, double origin)
        {
            var (total, sum) = (0.0, 0.0);
            foreach (var anchor in anchors)
            {
                var (age, risen) = (points[anchor].Age, law.Tangent(estimates[anchor].Mean).Progress - origin);
                (total, sum) = age > 0 && risen > 0 ? (total + age, sum + (age * Math.Log(risen / age))) : (total, sum);
            }

            var rate = Math.Exp(sum / total);
            return new(origin + (rate * path.LastAge), rate);
        }

        Curve Through(string name, IEnumerable<int> indices) => new(
            name,
            [.. indices.Select(index => points[index].Age)],
            [.. indices.Select(index => path.Indicator(estimates[index].Mean))]);
        var evidence = !explain ? Evidence.None : new()
        {
            Figures =
            [
                new("relevance_vectors", machine.Vectors.Count),
                new("onset_age", points[onset].Age),
                new("noise_deviation", noise * Math.Abs(path.Span)),
            ],
            Curves = [Through("relevance_vectors", machine.Vectors), Through("regression", Enumerable.Range(0, points.Length))],
        };
        return new([.. laws.Select(law => law.ProgressWhenNew is { } origin ? FitThroughOrigin(law, origin) : Fit(law))], evidence);
    }

    /// <summary>
    /// The wear at each point, with its variance. As the paper regresses on the sensor's logit (eq. 21), this regresses on a
    /// law's progress, where a few kernels serve the whole life. Noise that grows with the wear lowers a point's weight.
    /// </summary>
    private (RelevanceVectorMachine Machine, (double Mean, double Variance)[] Estimates) Regress(WearPath path, GrowthLaw law)
    {
        var times = Array.ConvertAll(path.Points, point => (point.Age - path.LastAge) / path.Duration);
        var progress = path.Straightened(law).Progress;
        var noises = DriftFit.Of(path, law).Noises;
        var weights = Array.ConvertAll(noises, noise => Math.Min(noises[^1] / noise, HeaviestWeight * path.Points[0].Count));
        var machine = RelevanceVectorMachine.Fit(times, progress, weights, width);

        // One wide kernel can cover a whole rise, and would keep a worn asset from ever getting an answer.
        for (var narrower = width / 2; machine.Vectors.Count < FewestVectors && narrower > width / 10; narrower /= 2)
        {
            machine = RelevanceVectorMachine.Fit(times, progress, weights, narrower);
        }

        (double, double) AsWear(double time, double weight)
        {
            var (mean, variance) = machine.Predict(time);
            var wear = law.Wear(mean);
            var atWeight = variance + (machine.Noise * machine.Noise * ((1 / weight) - 1));
            return (wear, atWeight / Math.Pow(law.Tangent(wear).Slope, 2));
        }

        return (machine, [.. times.Zip(weights, AsWear)]);
    }
}
