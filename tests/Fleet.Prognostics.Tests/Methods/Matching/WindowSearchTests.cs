using Fleet.Prognostics.Methods.Matching;

namespace Fleet.Prognostics.Tests.Methods.Matching;

[Trait(NarrowProcessorTests.Kernel, "search")]
public sealed class WindowSearchTests
{
    [Fact]
    public void The_nearest_window_by_squares_is_the_one_that_brute_force_finds() =>
        AgreesWithBruteForce<SquaredDifference>(difference => difference * difference);

    [Fact]
    public void The_nearest_window_by_absolute_differences_is_the_one_that_brute_force_finds() =>
        AgreesWithBruteForce<AbsoluteDifference>(Math.Abs);

    [Theory]
    [InlineData(5)]
    [InlineData(36)]
    [InlineData(1000)]
    public void Of_equally_near_windows_the_latest_wins(int length)
    {
        var search = new WindowSearch([[.. Enumerable.Repeat(2f, length)]], 5);

        Assert.Equal([new(length - 5, 5)], WindowSearch.Nearest<SquaredDifference>([search], new([[1, 1, 1, 1, 1]])));
    }

    private static void AgreesWithBruteForce<TCost>(Func<double, double> cost)
        where TCost : struct, IPointCost
    {
        var random = new Random(1);
        for (var round = 0; round < 300; round++)
        {
            var (channels, points) = (random.Next(1, 4), random.Next(1, round % 3 == 0 ? 130 : 20));
            var length = points + random.Next(700);
            float[][] series = [.. Enumerable.Range(0, channels).Select(_ => Walk(random, length))];

            // Now and then a channel of the query is short or absent.
            float[][] wanted = [.. series.Select((_, channel) =>
                Walk(random, random.Next(4) > 0 ? points : random.Next(channel == 0 ? 1 : 0, points + 1)))];
            var costs = Enumerable.Range(0, length - points + 1)
                .Select(offset => wanted.Zip(series).Sum(pair => pair.First
                    .Select((value, point) => cost(value - (double)pair.Second[offset + points - pair.First.Length + point]))
                    .Sum()))
                .ToArray();
            var search = new WindowSearch(series, points);

            // Among others that are longer and shorter, since one search prepares the next.
            var library = Enumerable.Range(0, random.Next(6)).Select(_ => points + random.Next(2000))
                .Select(other => new WindowSearch([.. series.Select(_ => Walk(random, other))], points))
                .ToList();
            var place = random.Next(library.Count + 1);
            library.Insert(place, search);

            var found = WindowSearch.Nearest<TCost>([.. library], new(wanted))[place];

            Assert.Equal(costs.Min(), found.Cost, 1e-5 * costs.Min());
            Assert.Equal(costs.Min(), costs[found.Offset], 1e-5 * costs.Min());
            Assert.Equal(costs[^1], search.CostAt<TCost>(new(wanted), costs.Length - 1), 1e-5 * costs[^1]);
        }
    }

    private static float[] Walk(Random random, int length)
    {
        var level = 4 * (random.NextSingle() - 0.5f);
        return [.. Enumerable.Range(0, length).Select(_ => level += random.NextSingle() - 0.5f)];
    }
}
