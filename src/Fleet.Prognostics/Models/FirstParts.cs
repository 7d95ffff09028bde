using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Methods.Survival;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Fleet.Prognostics.Models;

/// <summary>
/// Where parts are renewed and the records begin late, the first part on record may be of any age. Its life then teaches nothing of age, and is
/// left out. Only its age at entry decides that, and never how it ended, so the lives that stay are a fair sample.
/// </summary>
internal static class FirstParts
{
    private const int EnoughFailures = 10;
    private const int MostLivesFitted = 5000;

    /// <summary>A part is taken as its asset's first where the cumulative hazard up to its entry is below this, so that nine in ten are.</summary>
    private const double MostHazard = 0.1;

    /// <summary>Lives that are only assumed to count from 0 are doubted where they have this many times the failures of the others, or a tenth.</summary>
    private const double TooMany = 3;
    private const double Unlikely = 0.001;

    /// <summary>The lives that stay.</summary>
    /// <param name="lives">Each with its record.</param>
    /// <param name="rules">The fleet's.</param>
    /// <param name="axis">The fleet's.</param>
    /// <param name="note">Takes what was done.</param>
    public static List<Life> Apply(List<(Life Life, LifeRecord Record)> lives, LifeRules rules, TimeAxis axis, Action<string> note)
    {
        var (unknown, kept) = (new HashSet<LifeId>(), 0);
        foreach (var part in rules.AfterFailure == AfterFailure.Renewed ? lives.GroupBy(one => one.Life.Id.Component) : [])
        {
            var (known, late, assumed) = (new List<Life>(), new List<Life>(), new List<Life>());
            foreach (var (life, record) in part)
            {
                var kind = !rules.MayHaveBeenRenewed(record) ? known
                    : life.Entry > 0 ? late
                    : record is { Began: LifeStart.Assumed, Dates: null } ? assumed
                    : known;
                kind.Add(life);
            }

            var failures = known.Count(life => life.Failed);
            var needed = Math.Clamp(late.Concat(assumed).Count(life => life.Failed), 1, EnoughFailures);
            if (late.Count + assumed.Count == 0 || failures < needed || !SurvivalModel.CanFit(known))
            {
                kept += late.Count + (axis == TimeAxis.Timestamp ? assumed.Count : 0);
                continue;
            }

            List<Life> thinned = [.. known.Where((_, index) => index % (1 + (failures / MostLivesFitted)) == 0)];
            var hazard = SurvivalModel.Fit(LifeSampler.Sample(thinned, MostLivesFitted)).CumulativeHazard();
            unknown.UnionWith(late.Where(life => hazard(life.Entry) > MostHazard).Select(life => life.Id));
            unknown.UnionWith(axis == TimeAxis.Timestamp || AreUnlike(assumed, hazard) ? assumed.Select(life => life.Id) : []);
        }

        if (unknown.Count > 0)
        {
            note(Invariant($"First lives on record that are left out, as the part may have been renewed before and its age is not known: {unknown.Count:N0}."));
        }

        if (kept > 0)
        {
            note(Invariant($"First lives whose part is taken to be as old as its asset or its record, as too few later ones have failed: {kept:N0}."));
        }

        return [.. lives.Select(one => one.Life).Where(life => !unknown.Contains(life.Id))];
    }

    private static bool AreUnlike(List<Life> first, Func<double, double> hazard)
    {
        var (actual, expected) = (first.Count(life => life.Failed), first.Sum(life => hazard(life.End)));
        return actual > TooMany * expected
            ? Gamma.CDF(actual, 1, TooMany * expected) < Unlikely
            : expected > TooMany * TooMany * (actual + 1);
    }
}
