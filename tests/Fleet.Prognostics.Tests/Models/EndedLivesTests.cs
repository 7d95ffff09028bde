using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;

namespace Fleet.Prognostics.Tests.Models;

public sealed class EndedLivesTests
{
    private const double Day = 86_400;
    private const double Now = 3000 * Day;

    [Fact]
    public void An_asset_by_itself_has_the_ended_lives_that_it_has_in_its_fleet_in_any_order_of_the_records()
    {
        static object Figures(Life life) => (life.Id, life.Entry, life.End, life.Failed, life.EarlierFailures, life.AssetAge, life.RepairedAt, life.Start);
        var (late, leftOut) = (0, 0);
        for (var seed = 0; seed < 24; seed++)
        {
            var (definition, records) = RandomFleet(seed);
            var whole = TimeAtRisk.Of(definition, [.. records.OrderBy(life => life.Id.Fingerprint)], Now);
            var byAsset = records.GroupBy(life => life.Id.Asset).OrderBy(asset => asset.Key, StringComparer.Ordinal);

            Assert.Equal(
                whole.Lives.Where(life => !life.IsRunning).Select(Figures),
                byAsset.SelectMany(asset => whole.WithoutLives().EndedLivesOf(definition, [.. asset], Now)).Select(Figures));
            (late, leftOut) = (late + whole.Lives.Count(life => life.Entry > 0), leftOut + whole.OfUnknownAge.Count);
        }

        Assert.True(late > 0 && leftOut > 0, "The fleets must have late entries, and parts of unknown age.");
    }

    /// <summary>Assets that run on after their failures. The seed chooses the time axis, what follows a failure, and when the records begin and end.</summary>
    private static (FleetDefinition Definition, List<LifeRecord> Records) RandomFleet(int seed)
    {
        var (random, records) = (new Random(seed), new List<LifeRecord>());
        var (begin, end) = (seed / 2 % 2 == 0 ? 0 : 800 * Day, seed / 4 % 2 == 0 ? Now : 2000 * Day);
        for (var asset = 0; asset < 40; asset++)
        {
            var (start, time) = (300 * Day * random.NextDouble(), 0.0);
            for (var number = 1; time < end; number++, start = time)
            {
                time = Math.Max(start, begin) + (500 * Day * Math.Sqrt(-Math.Log(1 - random.NextDouble())));
                LifeEvent? ending = time < end ? new(new(time), random.Next(8) == 0 ? EventKind.Removed : EventKind.Failed) : null;
                var readings = new ReadingSpan(new(Math.Max(start, begin)), new(Math.Min(time, end)), 50);
                records.Add(new(new($"pump-{asset}") { Number = number }, new(start), ending, readings, Registration.None)
                {
                    Began = number > 1 && records[^1].Failed ? LifeStart.AfterFailure : LifeStart.Installation,
                });
            }
        }

        AfterFailure[] choices = [AfterFailure.FromData, AfterFailure.Repaired, AfterFailure.Out];
        return (new() { Signals = ["wear"], TimeAxis = seed % 2 == 0 ? TimeAxis.Usage : TimeAxis.Timestamp, AfterFailure = choices[seed / 8 % 3] }, records);
    }
}
