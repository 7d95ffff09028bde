using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Methods.Survival;
using static System.FormattableString;

namespace Fleet.Prognostics.Models;

/// <summary>Finds from a whole fleet's records which failures are of one breakdown, and whether assets run on after one, renewed or only repaired.</summary>
internal static class AfterFailureRule
{
    /// <summary>Orders for one breakdown lie within this share of the usual time between failures, and with dates within three days.</summary>
    private const double BreakdownShare = 0.02;
    private const double LongestBreakdown = 3 * MeterLog.Day;

    /// <summary>How many of them chance would give is judged from the stretch that follows, which is so many times as long.</summary>
    private const double NextStretch = 3;
    private const double LeastByChance = 3;

    /// <summary>Assets run on where at least two, and this share of the failures, show it. Fewer may be a name that was given twice.</summary>
    private const double LeastShareRunningOn = 0.05;

    private const double TrendChance = 0.01;
    private const int MostLivesFitted = 20_000;

    /// <param name="definition">The fleet's.</param>
    /// <param name="records">Those of each clock together, in order of time.</param>
    /// <param name="note">Takes what was found.</param>
    public static LifeRules Find(FleetDefinition definition, List<LifeRecord> records, Action<string> note)
    {
        var hasMeters = records.Exists(life => life.Dates is not null);
        var rules = LifeRules.Plain with { HasMeters = hasMeters, SameBreakdown = BreakdownTime(records, hasMeters, definition.TimeAxis) };
        int Within(double times) => records.Where(life => life.Failed).Count((rules with { SameBreakdown = times * rules.SameBreakdown }).IsWithinBreakdown);
        var repeated = Within(1);

        // Where failures come about as thickly in the time just after that, the close ones are breakdowns of their own.
        if ((Within(1 + NextStretch) - repeated) / NextStretch is >= LeastByChance and var byChance && repeated <= byChance + (3 * Math.Sqrt(byChance)))
        {
            rules = rules with { SameBreakdown = 0 };
        }
        else if (repeated > 0)
        {
            var within = hasMeters || definition.TimeAxis == TimeAxis.Timestamp
                ? $"{Digits.Few(rules.SameBreakdown / 3600)} hours"
                : Digits.Few(rules.SameBreakdown);
            note(Invariant($"Failures within {within} of the one before, which count as the same breakdown: {repeated:N0}."));
        }

        var spells = (rules with { AfterFailure = AfterFailure.Renewed }).Apply(records).ToList();
        var runOn = spells.Count(life => ShowsRunningOn(life, definition));
        var isInstalled = spells.Zip(spells.Skip(1), rules.IsInstalledAtFailure).Contains(true);
        rules = rules with { InstallationsAreRepairs = isInstalled && !spells.Exists(life => life is { Began: LifeStart.AfterFailure, Failed: true }) };
        var failures = spells.Count(life => life.Failed || life is { Began: LifeStart.AfterFailure, Id.Number: 1 });
        var runsOn = runOn >= Math.Max(2, LeastShareRunningOn * failures)
            || (runOn > 0 && spells.TrueForAll(life => life.End is not null || life.IsTentative))
            || spells.Exists(life => life.Id.Component.Length > 0);
        var choice = definition.AfterFailure != AfterFailure.FromData ? definition.AfterFailure : runsOn ? AfterFailure.Renewed : AfterFailure.Out;
        var trend = choice == AfterFailure.Repaired || (choice == AfterFailure.Out && !rules.InstallationsAreRepairs) ? null : Trend(spells, rules, definition);
        if (trend is not null && definition.AfterFailure == AfterFailure.FromData && runsOn && !rules.InstallationsAreRepairs && definition.Signals.Count == 0)
        {
            note($"{trend} So an asset is taken as repaired after a failure, and runs on at its age (--after-failure).");
            return rules with { AfterFailure = AfterFailure.Repaired };
        }

        if (trend is not null)
        {
            note($"{trend} That speaks against a new part at each failure. If the assets are only repaired, give --after-failure repaired.");
        }
        else if (definition.AfterFailure == AfterFailure.FromData && runsOn && spells.Exists(life => life.Began == LifeStart.AfterFailure))
        {
            note("An asset is taken to run on after a failure, with a new part, as the times between its failures show no trend (--after-failure).");
        }

        if (choice == AfterFailure.Repaired && rules.InstallationsAreRepairs)
        {
            note("An installation follows each failure, so those installations are taken as the repairs.");
        }

        return rules with { AfterFailure = choice };
    }

    /// <summary>Sensors may go on reading on a machine that has failed for good, so with them only a second failure shows it.</summary>
    private static bool ShowsRunningOn(LifeRecord life, FleetDefinition definition) =>
        life is { Began: LifeStart.AfterFailure, IsTentative: false, Id.Imported: false }
        && (life.Failed || (life.End is null && (life.Readings is null || definition.Signals.Count == 0)));

    /// <summary>With dates, every asset is taken as watched for the whole of the records, since one may be known only from a single breakdown.</summary>
    private static double BreakdownTime(List<LifeRecord> records, bool hasMeters, TimeAxis axis)
    {
        var lives = records.Where(life => life.Dates is not null == hasMeters && RecordPeriod.IsDated(life)).Select(life => life.OnCalendar()).ToList();
        var failures = lives.Count(life => life.Failed);
        if (failures == 0 || !hasMeters && axis == TimeAxis.Usage)
        {
            return failures == 0 ? 0 : BreakdownShare * lives.Sum(life => life.LastTime.Value - life.Start.Value) / failures;
        }

        var period = lives.Max(life => life.LastTime.Value) - lives.Min(life => life.Start.Value);
        var clocks = 1 + lives.Zip(lives.Skip(1), LifeRules.AreOfOneClock).Count(false.Equals);
        return Math.Min(LongestBreakdown, BreakdownShare * clocks * period / failures);
    }

    /// <summary>
    /// A sentence where the spells show a trend, and a power-law process explains them better than a Weibull law for each new part does. The
    /// second test keeps a first part that outlasts its spares from counting as one.
    /// </summary>
    private static string? Trend(List<LifeRecord> spells, LifeRules rules, FleetDefinition definition)
    {
        var repaired = (rules with { AfterFailure = AfterFailure.Repaired }).Apply(spells);

        // A spell from before the first failure on record may hide others, and is the longer for having reached the records at all.
        var first = definition.TimeAxis == TimeAxis.Usage && !rules.HasMeters
            ? ClockTime.BeforeAll
            : spells.Where(life => life.Failed).Select(life => life.OnCalendar().LastTime).DefaultIfEmpty().Min();
        var series =
            from life in repaired
            where life.Failed && (life.RepairedAt is not null || (life.Began != LifeStart.Assumed && life.OnCalendar().Start >= first))
            group life.LastTime.Value - life.SpellStart.Value by (life.Id.Asset, life.Id.Imported, life.Id.Component, life.Id.Label, life.Start);
        var test = TrendTest.Of(series.Select(lengths => lengths.ToList()));
        return test.Chance < TrendChance && LogLikelihood([.. repaired], definition) > LogLikelihood(spells, definition)
            ? $"The times between an asset's failures are getting {(test.Score < 0 ? "shorter" : "longer")}, "
                + $"by more than chance would explain (p < {(test.Chance < 0.001 ? "0.001" : "0.01")})."
            : null;
    }

    /// <summary>Of the best Weibull law for each component. The sample depends on names alone, so it has the same spells however they are aged.</summary>
    private static double LogLikelihood(List<LifeRecord> spells, FleetDefinition definition) => spells
        .Where(life => life.LastTime > life.SpellStart && life.Id.Fingerprint % (1 + (spells.Count / MostLivesFitted)) == 0)
        .Select(life => new Life(life.Id, [], life.LastTime.AgeSince(life.Start, definition), life.Failed)
        {
            Entry = life.SpellStart.AgeSince(life.Start, definition),
        })
        .GroupBy(life => life.Id.Component)
        .Where(lives => lives.Any(life => life.Failed))
        .Sum(lives => CensoredWeibull.Fit([.. lives.Select(life => (life, 1.0))]) is var law ? lives.Sum(law.LogLikelihood) : 0);
}
