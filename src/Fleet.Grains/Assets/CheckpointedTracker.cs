using Fleet.Contracts;
using Fleet.Grains.Models;
using Fleet.Grains.Records;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Assets;

/// <summary>Keeps a tracker abreast of an asset's life in service. Readings are the truth, so it can always start again from them.</summary>
internal sealed class CheckpointedTracker(AssetRecords records, ComputeLimiter limiter)
{
    /// <summary>The most readings that an asset replays when it wakes, unless the model or its past has changed. A component replays its life.</summary>
    private const int ReadingsPerCheckpoint = 512;

    private Tracker? tracker;
    private TrackerPlace? place;
    private int sinceCheckpoint;

    public void Notice(AssetEdit edit)
    {
        if (place is { } seen && edit.Outdates(seen))
        {
            (tracker, place) = (null, null);
        }
    }

    /// <summary>An asset with no sensors is predicted for the end of the model's records, and gets a sketch from which to age it.</summary>
    /// <param name="live">The model.</param>
    /// <param name="running">The life in service.</param>
    /// <param name="adaptation">Of the model's prognoses.</param>
    /// <param name="explain">Whether to gather the evidence too.</param>
    /// <param name="at">In place of the end of the records.</param>
    public async Task<(Prognosis, HazardSketch?)> PredictAsync(LiveModel live, LifeInService running, Adjustment adaptation, bool explain, ClockTime? at = null)
    {
        var life = running.Span;
        var (current, seen) = tracker is not null && place is { } last && last.Follows(live.Id, life) ? (tracker, last) : await ResumeAsync(live, life);
        (tracker, place) = (null, null);

        // A service changes what earlier readings mean, and a repair needs the past that only a tracker which knows of it keeps.
        var isOutdated = seen.Time > ClockTime.BeforeAll && !current.Services.SequenceEqual(life.ServicesByAge(live.Model.Definition));
        (current, seen) = isOutdated ? (live.Model.NewTracker(), seen with { Time = ClockTime.BeforeAll }) : (current, seen);
        running.Prepare(current);
        var unseen = await records.FillAsync(life, seen.Time, live.Model.Definition);
        sinceCheckpoint += unseen.Readings.Count;
        if (sinceCheckpoint >= ReadingsPerCheckpoint && unseen.Readings.Count > 0 && life.Component.Length == 0 && !records.IsReadOnly)
        {
            // It stops short of the last reading, which is the one most likely to be added to.
            TimedReading[] settled = [.. unseen.Readings.SkipLast(1)];
            var saved = await limiter.PredictAsync(() => RecordWriter.ToBytes(Feed(current, unseen with { Readings = settled }, live).Write));
            var checkpoint = new Checkpoint(RecordStore.NewId(), seen with { Time = settled.Length > 0 ? settled[^1].Time : seen.Time });
            await records.CommitAsync(records.Head with { Checkpoint = checkpoint }, [new(checkpoint.Id, writer => writer.WriteArray<byte>(saved))]);
            sinceCheckpoint = 0;
        }

        if ((life.Dates is null ? live.RecordsEnd : life.LastTime) is { } end && TimeAtRisk.AgesUpToNow(live.Model.Definition, running.Record))
        {
            // The tracker is not kept, as it could no longer take a reading from before then.
            var from = ClockTime.Later(at is { } instant ? running.Record.At(instant) : end, life.LastTime);
            return await limiter.PredictAsync(() => Sketch(Feed(current, unseen, live), live.Model, life, from, adaptation, explain), isAwaited: explain);
        }

        if (life.Readings.Count == 0 && life.LastTime > life.Start)
        {
            current.SurviveTo(life.LastTime.AgeSince(life.Start, live.Model.Definition));
            return (await limiter.PredictAsync(() => current.Predict(explain, adaptation), isAwaited: explain), null);
        }

        var prognosis = await limiter.PredictAsync(() => Feed(current, unseen, live).Predict(explain, adaptation), isAwaited: explain);
        (tracker, place) = (current, seen with { Time = unseen.Readings.Count > 0 ? unseen.Readings[^1].Time : seen.Time });
        return (prognosis, null);
    }

    private static (Prognosis, HazardSketch?) Sketch(Tracker tracker, Model model, LifeSpan life, ClockTime from, Adjustment adaptation, bool explain)
    {
        var age = from.AgeSince(life.Start, model.Definition);
        Prognosis After(double survived, bool withEvidence)
        {
            tracker.SurviveTo(age + survived);
            return tracker.Predict(withEvidence, adaptation);
        }

        var prognosis = After(0, explain);
        var sketch = prognosis.Remaining switch
        {
            null => HazardSketch.Unknown(from.Value),
            { Distribution.Horizon: null } whole =>
                HazardSketch.Of(from.Value, whole.Distribution, survived => survived == 0 ? whole.Rul : After(survived, false).Remaining?.Rul),
            _ => HazardSketch.Of(from.Value, adaptation.Apply(tracker.ForecastOrFallback(explain: false)!.Distribution), null),
        };
        return (prognosis, sketch with { FamiliarFor = tracker.GreatestFamiliarAge - age });
    }

    private static Tracker Feed(Tracker tracker, LifeSpan life, LiveModel live)
    {
        foreach (var reading in life.ByAge(live.Model.Definition).Where(reading => !(reading.Time <= tracker.Age)))
        {
            tracker.Observe(reading);
        }

        return tracker;
    }

    private async Task<(Tracker, TrackerPlace)> ResumeAsync(LiveModel live, LifeSpan life)
    {
        sinceCheckpoint = 0;
        if (records.Head.Checkpoint is { } checkpoint && checkpoint.Place.Follows(live.Id, life) && life.Component.Length == 0)
        {
            try
            {
                Tracker Resume(RecordReader reader) => RecordReader.Parse(reader.ReadArray<byte>(), own => new Tracker(live.Model, own), reader.Format);
                return (await records.ReadPartAsync(checkpoint.Id, Resume), checkpoint.Place);
            }
            catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
            {
                // The replay below gives the same tracker, and a checkpoint in this one's place.
            }
        }

        return (live.Model.NewTracker(), new(live.Id, life.Label, life.Start, ClockTime.BeforeAll));
    }
}
