using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;
using static System.FormattableString;

namespace Fleet.Prognostics.Methods.Auto;

/// <summary>
/// Backtests the methods that the fleet's information allows, blends those that help, and calibrates the blend.
/// </summary>
internal sealed class AutoMethod : IMethod
{
    public string Name => "auto";

    /// <summary>Trains each method that is not null.</summary>
    public static IMethodModel?[] TrainEach(IEnumerable<IMethod?> methods, TrainingSet set, TrainingJob job)
    {
        var all = methods.ToList();
        return [.. all.Select((method, index) =>
            method?.Train(set, job.Part((double)index / all.Count, (index + 1.0) / all.Count)))];
    }

    public string? MissingNeed(TrainingSet set) => Candidates.For(set).Length > 0
        ? null
        : "The method auto needs a life that failed, or a threshold. Add history with failures, or give the threshold.";

    public IMethodModel Train(TrainingSet set, TrainingJob job)
    {
        var candidates = Candidates.For(set);
        var validation = CrossValidation.Run(set, candidates, TimeGrid.For(set.Library), job.Part(0, 0.75));
        var blend = validation.FitBlend();
        var chosen = Enumerable.Range(0, candidates.Length).Where(candidate => blend.Weights[candidate] > 0).ToArray();
        var models = TrainEach(chosen.Select(candidate => candidates[candidate].Method), set, job.Part(0.75, 1));
        var backtest = validation.Failures > 0
            ? BacktestSummary.Of(new Metrics(validation.ScoreBlend(), set.Definition.Confidence))
            : null;
        return new AutoModel(
            [.. chosen.Zip(models, (candidate, model) => new Member(candidates[candidate].Method.Name, model!))],
            new Blend([.. chosen.Select(candidate => blend.Weights[candidate])], blend.Widening),
            [.. Explain(candidates, validation, blend)],
            backtest,
            validation.Failures > 0 ? null : set.Definition.Horizon ?? double.PositiveInfinity);
    }

    public IMethodModel Read(RecordReader reader, FleetDefinition definition) => AutoModel.Read(reader, definition);

    private static IEnumerable<string> Explain(Candidate[] candidates, CrossValidation validation, Blend blend)
    {
        var shares = candidates.Zip(blend.Weights)
            .Where(pair => pair.Second > 0)
            .OrderByDescending(pair => pair.Second)
            .Select(pair => Invariant($"{pair.First.Method.Name} ({pair.Second:0%})"));
        yield return $"Chose {string.Join(", ", shares)}.";
        if (validation.Failures == 0)
        {
            yield return "A backtest needs two failed lives with readings, so the bounds are widened but unchecked.";
            yield break;
        }

        var errors = candidates.Select((candidate, index) => $"{Digits.Few(validation.Rmse(index))} for {candidate.Method.Name}");
        yield return $"On {validation.Failures} held-out lives the RMSE was {string.Join(", ", errors)}.";
        yield return Invariant($"To hold on those lives, and for their number, the bounds are scaled by {blend.Widening:0.00}.");
    }
}
