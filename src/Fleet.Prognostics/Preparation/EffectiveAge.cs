namespace Fleet.Prognostics.Preparation;

/// <summary>Gives a whole life the ages that a tracker would: its running time, less what repairs took back.</summary>
internal static class EffectiveAge
{
    /// <summary>The very same life where it has had no standstill and no service. Otherwise one with neither, whose values are as they are believed.</summary>
    public static Life ByEffectiveAge(this Preprocessor preprocessor, Life life)
    {
        var screen = preprocessor.NewScreen();
        if (life.Readings.Count == 0 || !(life.Services.Count > 0 || screen.MayFindStandstill(life)))
        {
            return life;
        }

        screen.Services = life.Services;
        var repairs = life.Services.Any(service => service.IsRepair) ? new VirtualAge(preprocessor) : null;
        var corrector = repairs is null ? null : preprocessor.NewCorrector();
        var (readings, ages, hasStood) = (new List<Reading>(), new List<(double Clock, double Effective, bool Stands)>(), false);
        foreach (var reading in life.Readings)
        {
            var believed = screen.Screen(reading);
            var running = reading.Time - screen.Stood;
            var corrected = screen.IsBlank ? believed : corrector?.Correct(believed) ?? believed;
            if (screen is { IsBlank: false, Repair: { } repair } && repairs!.GoesBack(corrected, running, repair))
            {
                readings.RemoveAll(earlier => earlier.Time >= running - repairs.TakenBack);
            }

            believed = believed with { Time = Math.Max(running - (repairs?.TakenBack ?? 0), 0) };
            ages.Add((reading.Time, believed.Time, screen.StandsSince is not null));
            hasStood |= screen.Stood > 0 || screen.StandsSince is not null;
            if (!screen.IsBlank && !(readings is [.., var last] && believed.Time <= last.Time))
            {
                readings.Add(believed);
                repairs?.Add(corrected with { Time = believed.Time });
            }
        }

        return hasStood || life.Services.Count > 0 ? life.OnClock(age => At(ages, age), readings) : life;
    }

    /// <summary>Between two readings an asset runs first and then stands, and a repair comes just before the second.</summary>
    private static double At(List<(double Clock, double Effective, bool Stands)> ages, double clock)
    {
        var row = ages.FindLastIndex(known => known.Clock <= clock);
        var effective = row < 0 ? clock : ages[row].Effective + (ages[row].Stands ? 0 : clock - ages[row].Clock);
        return row + 1 < ages.Count ? Math.Min(effective, Math.Max(ages[row + 1].Effective, row < 0 ? 0 : ages[row].Effective)) : effective;
    }
}
