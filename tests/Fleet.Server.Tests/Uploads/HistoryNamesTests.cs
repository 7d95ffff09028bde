using Fleet.Files;
using Fleet.Files.Formats;
using Fleet.Prognostics;
using Fleet.Translation.Imports;
using Fleet.V1;

namespace Fleet.Server.Tests.Uploads;

public sealed class HistoryNamesTests
{
    [Fact]
    public async Task An_event_for_the_history_is_rejected_even_where_the_index_takes_several_waits_to_catch_up()
    {
        var guarded = await HistoryNames.GuardAsync(new SlowIndex(), "fleets/pumps", [new(EntryKind.Event, new("events.csv", 2), "old")]);

        Assert.Equal(EntryKind.Rejected, Assert.Single(guarded).Kind);
    }

    /// <summary>Lists its one life of history only after the third wait.</summary>
    private sealed class SlowIndex : IImportTarget
    {
        private int waitsLeft = 3;

        public long GatheringBytes => throw new NotSupportedException();

        public Task<RankAssetsResponse> RankAssetsAsync(RankAssetsRequest request) =>
            Task.FromResult(new RankAssetsResponse { FreshTimedOut = --waitsLeft > 0 });

        public Task<ListAssetsResponse> ListAssetsAsync(ListAssetsRequest request) => Task.FromResult<ListAssetsResponse>(
            request.History && waitsLeft == 0 ? new() { Assets = { new Asset { DisplayName = "old" } } } : new());

        public Task RedefineAsync(V1.Fleet fleet, FleetDefinition definition, ReadOptions options) => throw new NotSupportedException();

        public Task<IngestResponse> ImportHistoryAsync(ImportHistoryRequest request) => throw new NotSupportedException();

        public Task<ListFleetEventsResponse> ListFleetEventsAsync(ListFleetEventsRequest request) => throw new NotSupportedException();

        public Task<ListMeterReadingsResponse> ListMeterReadingsAsync(ListMeterReadingsRequest request) => throw new NotSupportedException();

        public Task<IngestResponse> IngestAsync(IngestRequest request) => throw new NotSupportedException();
    }
}
