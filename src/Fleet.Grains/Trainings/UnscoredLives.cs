using Fleet.Contracts;
using Fleet.Grains.Models;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Models;

namespace Fleet.Grains.Trainings;

/// <summary>
/// The assets' lives that have ended since a model was trained, and wait to be scored. The whole library is listed once, as only all of it shows which
/// lives count and from which age. After that only the assets whose lives have changed are read, and held to what it showed.
/// </summary>
internal sealed class UnscoredLives
{
    private readonly LiveModel live;
    private readonly TimeAtRisk rules;
    private readonly Dictionary<LifeId, (Life Life, LifeRecord Record)> waiting = [];
    private ShardState[] shards;
    private double changesLeft;
    private int scoredBefore;

    private UnscoredLives(LiveModel live, TimeAtRisk atRisk, LifeListing listing)
    {
        (this.live, rules, shards) = (live, atRisk.WithoutLives(), listing.Shards);
        changesLeft = listing.Components is [""] ? RetrainPolicy.SlightChange * listing.Records.Count : 0;
    }

    /// <summary>The next first. Usage says nothing of which asset failed first, so lives that are found together are then in random order.</summary>
    public List<(Life Life, LifeRecord Record)> InOrder() => [.. waiting.Values.OrderBy(one => (one.Life.Start + one.Life.End ?? 0, one.Life.Id.Fingerprint))];

    /// <summary>What stands for a life in <see cref="Manifests.FleetManifest.ScoredLives"/>.</summary>
    public static long KeyOf(Life life) => life.Id.Fingerprint ^ BitConverter.DoubleToInt64Bits(life.Failed ? life.End : -life.End);

    /// <summary>Null where an end that was scored has been corrected or taken back.</summary>
    public static async Task<UnscoredLives?> ListAsync(FleetIndex index, LiveModel live, long[] scored, DateTimeOffset now, CancellationToken cancellation)
    {
        var listing = await LifeListing.ReadAsync(index, cancellation);
        var atRisk = TimeAtRisk.Of(DefinitionOf(live), listing.Records, now.ToUnixTimeSeconds());
        var ends = atRisk.Lives.Where(life => !life.Id.Imported && !life.IsRunning).ToList();
        if (!scored.ToHashSet().IsSubsetOf(ends.SelectMany(life => new[] { KeyOf(life), life.Id.Fingerprint })))
        {
            return null;
        }

        var unscored = new UnscoredLives(live, atRisk, listing);
        unscored.Update(ends, listing.Records, scored);
        return unscored;
    }

    /// <summary>
    /// Takes in the lives that have ended since, and drops those that were scored. False where the library must be listed again: for another model, after
    /// a correction or a restart of a shard, and once more than a slight share of it has changed.
    /// </summary>
    public async Task<bool> TryFollowAsync(FleetIndex index, LiveModel model, long[] scored, DateTimeOffset now, CancellationToken cancellation)
    {
        var (next, records) = (await index.SyncAsync(), new List<LifeRecord>());
        if (model.Id != live.Id || scored.Length < scoredBefore || !ShardState.KeepEnds(shards, next))
        {
            return false;
        }

        foreach (var (shard, state) in next.Index())
        {
            await foreach (var page in index.ReadPagesAsync(shard, state, new(RowKind.Lives, shards[shard].Revision!.Latest)).WithCancellation(cancellation))
            {
                if ((changesLeft -= page.Length) < 0 || AssetRow.ComponentsOf(page) is not [""])
                {
                    return false;
                }

                records.AddRange(page.Where(row => !row.Asset.Imported).SelectMany(row => row.Records()));
            }
        }

        shards = next;
        Update(rules.EndedLivesOf(DefinitionOf(live), records, now.ToUnixTimeSeconds()), records, scored);
        return true;
    }

    private static FleetDefinition DefinitionOf(LiveModel live) => live.Model.Definition with { AfterFailure = live.Model.Rules.AfterFailure };

    private void Update(IEnumerable<Life> ends, List<LifeRecord> records, long[] scored)
    {
        var unseen = ends.Where(life => live.KnownAge(life.Id) != double.PositiveInfinity);
        foreach (var (record, life) in records.Join(unseen, record => record.Id, life => life.Id, ValueTuple.Create, ReferenceEqualityComparer.Instance))
        {
            waiting[life.Id] = (life, record);
        }

        var keys = scored.ToHashSet();
        foreach (var (life, _) in waiting.Values.Where(one => keys.Contains(KeyOf(one.Life)) || keys.Contains(one.Life.Id.Fingerprint)).ToList())
        {
            waiting.Remove(life.Id);
        }

        scoredBefore = scored.Length;
    }
}
