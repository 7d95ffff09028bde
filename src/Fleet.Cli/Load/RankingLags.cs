using System.Diagnostics;
using Fleet.V1;

namespace Fleet.Cli.Load;

/// <summary>Times the readings of some assets, from when each is sent until a ranking or a list first shows it.</summary>
internal sealed class RankingLags(IEnumerable<string> assets)
{
    private readonly Dictionary<string, List<(double Time, long Sent)>> unshown = assets.ToDictionary(asset => asset, _ => new List<(double, long)>());
    private readonly List<double> lags = [];
    private readonly Lock guard = new();

    /// <summary>Empty where a reading was never shown, as when the method does not put these assets at the top.</summary>
    public IEnumerable<double> Seconds => AreAllShown ? lags : [];

    public bool AreAllShown => unshown.Values.All(readings => readings.Count == 0);

    public void NoteSent(IEnumerable<Series> batch, long sent)
    {
        lock (guard)
        {
            foreach (var series in batch)
            {
                unshown.GetValueOrDefault(series.Asset)?.Add((series.Times[0], sent));
            }
        }
    }

    public void NoteShown(IEnumerable<Prognosis> rows)
    {
        lock (guard)
        {
            foreach (var row in rows.Where(row => unshown.ContainsKey(row.Asset)))
            {
                var readings = unshown[row.Asset];
                lags.AddRange(readings.Where(reading => reading.Time <= row.Time).Select(reading => Stopwatch.GetElapsedTime(reading.Sent).TotalSeconds));
                readings.RemoveAll(reading => reading.Time <= row.Time);
            }
        }
    }
}
