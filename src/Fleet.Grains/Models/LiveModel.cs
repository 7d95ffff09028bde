using Fleet.Prognostics;
using Fleet.Prognostics.Evaluation;
using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Models;

/// <summary>A model as a silo holds it, for all its assets.</summary>
/// <param name="Id">Names its records.</param>
/// <param name="Model">The model.</param>
/// <param name="KnownAges">
/// By fingerprint, the age up to which each life of the library was known when it was trained. It is infinite for one that had ended.
/// </param>
/// <param name="Backtest">How it did on held-out lives, where enough had failed.</param>
internal sealed record LiveModel(long Id, Model Model, IReadOnlyDictionary<long, double> KnownAges, BacktestSummary? Backtest = null)
{
    /// <summary>
    /// With timestamps, the latest time in the records that it was trained on. Assets with no sensors are predicted for then, and aged from
    /// there. A model of release 0.1 has none, and ages no asset.
    /// </summary>
    public ClockTime? RecordsEnd { get; init; }

    /// <summary>Null where the life was not in its library.</summary>
    public double? KnownAge(LifeId life) => KnownAges.TryGetValue(life.Fingerprint, out var age) ? age : null;
}
