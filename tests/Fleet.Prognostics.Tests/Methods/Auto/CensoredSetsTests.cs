using System.Globalization;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Models;

namespace Fleet.Prognostics.Tests.Methods.Auto;

/// <summary>Real sets in which most units never failed (Meeker, Escobar and Pascual 2021), in three folds.</summary>
public sealed class CensoredSetsTests
{
    [Theory]
    [InlineData("AlloyA", 1.6)]
    [InlineData("GaAsLaser", 10)]
    [InlineData("DeviceB", -0.5)]
    public void Units_that_crossed_are_foreseen_and_those_that_did_not_are_not_condemned(string name, double threshold)
    {
        var lives = Read(name, threshold);
        var definition = new FleetDefinition { Signals = ["value"], Threshold = threshold };
        var grid = TimeGrid.For(lives);
        var (scored, byAge, condemned) = (new List<ScoredPrognosis>(), new List<ScoredPrognosis>(), new List<bool>());
        foreach (var fold in Fold.Split(lives, 3))
        {
            var model = definition.Train(fold.Training);
            var baseline = (definition with { Method = "survival" }).Train(fold.Training);
            scored.AddRange(fold.HeldOut.SelectMany(life => grid.Score(model, life)));
            byAge.AddRange(fold.HeldOut.SelectMany(life => grid.Score(baseline, life)));
            condemned.AddRange(
                from life in fold.HeldOut
                where !life.Failed
                from prognosis in grid.Replay(model, life)
                select prognosis.Age + prognosis.Remaining!.Upper < life.End);
        }

        var (metrics, baselineRmse) = (new Metrics(scored.FindAll(one => one.Failed), 0.9), new Metrics(byAge.FindAll(one => one.Failed), 0.9).Rmse);
        TestContext.Current.TestOutputHelper!.WriteLine(FormattableString.Invariant(
            $"{metrics.Lives} crossed: RMSE {metrics.Rmse:G3}, by age {baselineRmse:G3}, coverage {metrics.Coverage:F2}"));

        Assert.InRange(metrics.Coverage, 0.85, 1);
        Assert.InRange(metrics.Rmse, 0, 2 * baselineRmse / 3);
        Assert.InRange(condemned.Count(wrong => wrong), 0, 0.05 * condemned.Count);
    }

    /// <summary>The columns are the value, the unit and the time. A life ends at its first reading past the threshold.</summary>
    private static Life[] Read(string name, double threshold) =>
    [
        .. from line in File.ReadLines(Repository.PublicData($"small/{name}.csv")).Skip(1)
           let cells = Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))
           group new Reading(cells[2], cells.AsMemory(0, 1)) by line.Split(',')[1] into unit
           let before = unit.TakeWhile(reading => reading.Values.Span[0] / threshold < 1).Count()
           let readings = unit.Take(before + 1).ToList()
           select new Life(new(unit.Key), readings, readings[^1].Time, failed: before < unit.Count()),
    ];
}
