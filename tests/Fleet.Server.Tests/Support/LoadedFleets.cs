using Fleet.V1;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Support;

/// <summary>Assets that wear by 0.02 × load² in each unit of time, and fail at 1.</summary>
internal static class LoadedFleets
{
    /// <summary>The asset "hard" has run for 10 at a load of 1.4, and "easy" for 30 at 1. Their wear is 0.392 and 0.6.</summary>
    public static async Task<TestFleet> FillWithLoadsAsync(this Endpoint server, Definition definition, string? name = null)
    {
        var fleet = await server.CreateAsync(new(definition) { Conditions = { "load" } }, name);
        var history = new ImportHistoryRequest { Parent = fleet.Parent };
        foreach (var life in Enumerable.Range(0, 8))
        {
            var readings = Readings($"past-{life}", time => 0.7 + (0.1 * ((life + (3 * (time / 12))) % 8)))
                .TakeWhile(reading => reading.Values["wear"] < 1)
                .ToList();
            history.Readings.AddRange(readings);
            history.Events.Add(Wear.Failed($"past-{life}", readings[^1].Time + 0.5));
        }

        await server.Readings.ImportHistoryAsync(history, Call);
        await fleet.IngestAsync([.. Readings("hard", _ => 1.4).Take(10), .. Readings("easy", _ => 1).Take(30)]);
        return fleet;
    }

    private static IEnumerable<Reading> Readings(string asset, Func<int, double> loadAt)
    {
        var wear = 0.0;
        for (var time = 1; ; time++)
        {
            var load = Math.Round(loadAt(time), 1);
            wear += 0.02 * load * load;
            yield return new(Wear.Reading(asset, time, Math.Round(wear + (0.003 * Math.Sin(time * time)), 4))) { Values = { ["load"] = load } };
        }
    }
}
