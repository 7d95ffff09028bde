using Fleet.Files;
using Fleet.V1;

namespace Fleet.Translation.Imports;

/// <summary>The ids of the events that a server may have. Most rows of a log are no events and never were, and sending each would cost a write.</summary>
/// <param name="read">Gives the stored events of some assets.</param>
internal sealed class KnownOrders(Func<IEnumerable<string>, Task<List<Event>>> read)
{
    private readonly HashSet<string> assets = [];
    private readonly HashSet<(string Asset, string Id)> orders = [];

    /// <summary>Takes out of a batch, and counts, the ignored orders that have no event to take away. Give it every batch, in order.</summary>
    public async Task SiftAsync(ImportBatch batch, Tally tally)
    {
        var events = batch.Kind == BatchKind.Ignored ? await read(batch.Events.Select(order => order.Asset).Where(assets.Add).ToList()) : batch.Events;
        orders.UnionWith(events.Where(known => known.Id.Length > 0).Select(known => (known.Asset, known.Id)));
        if (batch.Kind == BatchKind.Ignored)
        {
            tally.Ignored += batch.KeepEvents(order => orders.Contains((order.Asset, order.Id)));
        }
    }
}
