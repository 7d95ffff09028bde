using Fleet.Contracts;
using Fleet.Prognostics.Numerics;

namespace Fleet.Grains.Stories;

/// <summary>Finds past lives to show where the method weighs none. They have no bearing on the prognosis.</summary>
internal static class Likenesses
{
    private const int ComparedPoints = 30;

    /// <summary>Slides the later half of the course along each life, and gives the lives by their best fit.</summary>
    public static Likeness[] Closest(Course own, IEnumerable<Likeness> lives, int most)
    {
        var now = own.Ages[^1];
        var recent = Thinning.Evenly(
            [.. own.Ages.Zip(own.Values).Where(point => point.First >= now / 2).Reverse()], ComparedPoints);

        // A level stretch fits at any age, so a shift has to earn its keep.
        double Distance(Course past, double age) =>
            recent.Average(point => Math.Abs(past.At(age - (now - point.First)) - point.Second))
            * (1 + (Math.Abs(age - now) / Math.Max(age + now, double.Epsilon)));

        return
        [
            .. lives.Where(life => life.Course.Ages.Length > 1)
                .Select(life => life with { MatchedAge = life.Course.Ages.MinBy(age => Distance(life.Course, age)) })
                .OrderBy(life => Distance(life.Course, life.MatchedAge))
                .Take(most),
        ];
    }
}
