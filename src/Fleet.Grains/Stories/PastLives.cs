using Fleet.Contracts;
using Fleet.Grains.Models;
using Fleet.Prognostics;
using Fleet.Prognostics.Numerics;

namespace Fleet.Grains.Stories;

/// <summary>Reads lives of the library as thinned courses, one at a time, so that only one is ever held whole.</summary>
internal sealed class PastLives(ComputeLimiter limiter, TimeProvider time)
{
    public const int MostPoints = 200;
    public const int SampleSize = 60;
    private const int ListedLives = 2000;
    private static readonly TimeSpan SampleKept = TimeSpan.FromMinutes(1);

    private (long Model, DateTimeOffset Read, Task<List<Likeness>> Lives)? sample;

    /// <summary>Null where the life has left the library since the model was trained, or is damaged.</summary>
    public async Task<Likeness?> ReadAsync(FleetIndex index, Model model, LifeId id)
    {
        try
        {
            var asset = index.Asset(new(id.Asset, id.Imported));
            return await asset.ReadLivesAsync(model.Definition, [id]) is [var life]
                ? new(id, life.End, life.Failed, await limiter.PredictAsync(() => Courses.Of(life, model).Thinned(MostPoints)))
                : null;
        }
        catch (RefusalException refusal) when (refusal.Kind == Refusal.Damaged)
        {
            return null;
        }
    }

    /// <summary>Some of the lives that failed. They are kept briefly, as a user goes from asset to asset.</summary>
    public Task<List<Likeness>> SampleAsync(FleetIndex index, LiveModel live)
    {
        var now = time.GetUtcNow();
        if (sample is not var (model, read, lives) || model != live.Id || now - read > SampleKept || lives.IsFaulted)
        {
            sample = (live.Id, now, ReadSampleAsync(index, live.Model));
        }

        return sample.Value.Lives;
    }

    private async Task<List<Likeness>> ReadSampleAsync(FleetIndex index, Model model)
    {
        var failed = Array.FindAll(await index.ListLivesAsync(null, ListedLives), entry => entry.Life.Failed);
        var lives = new List<Likeness>();
        foreach (var entry in Thinning.Evenly(failed, SampleSize))
        {
            lives.AddRange(await ReadAsync(index, model, entry.Id) is { } life ? [life] : []);
        }

        return lives;
    }
}
