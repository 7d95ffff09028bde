using Fleet.Files.Formats;
using Fleet.Prognostics;
using Fleet.V1;

namespace Fleet.Translation.Imports;

/// <summary>The calls of the API that an import makes: the tool over the network, and an upload within the gateway.</summary>
internal interface IImportTarget
{
    private const int AssetsAtOnce = 16;
    private const int LargestPage = 10_000;

    /// <summary>The memory in which readings may be gathered before they are sent.</summary>
    long GatheringBytes { get; }

    /// <summary>Refused where the fleet has changed since it was read.</summary>
    Task RedefineAsync(V1.Fleet fleet, FleetDefinition definition, ReadOptions options);

    Task<IngestResponse> ImportHistoryAsync(ImportHistoryRequest request);

    Task<IngestResponse> IngestAsync(IngestRequest request);

    Task<FinishImportResponse> FinishImportAsync(FinishImportRequest request);

    Task<PreviewReadingsResponse> PreviewReadingsAsync(PreviewReadingsRequest request);

    Task<RankAssetsResponse> RankAssetsAsync(RankAssetsRequest request);

    Task<ListAssetsResponse> ListAssetsAsync(ListAssetsRequest request);

    Task<ListFleetEventsResponse> ListFleetEventsAsync(ListFleetEventsRequest request);

    /// <summary>Empty where the fleet has no such asset.</summary>
    Task<ListMeterReadingsResponse> ListMeterReadingsAsync(ListMeterReadingsRequest request);

    async Task ForEachAssetAsync(string parent, bool history, Action<Asset> take)
    {
        var request = new ListAssetsRequest { Parent = parent, History = history, PageSize = 1000 };
        do
        {
            var page = await ListAssetsAsync(request);
            page.Assets.ToList().ForEach(take);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken.Length > 0);
    }

    /// <summary>From the start of each life in service to its last reading, with the count of all its asset's readings.</summary>
    async Task<List<((string, string) Clock, Prognostics.Histories.ReadingSpan Span)>> ReadSpansAsync(string parent, FleetDefinition definition)
    {
        var spans = new List<((string, string), Prognostics.Histories.ReadingSpan)>();
        await CatchUpAsync(parent);
        await ForEachAssetAsync(parent, history: false, asset =>
        {
            if (asset is { Prognosis: { } life, ReadingCount: > 0 })
            {
                var start = life.Time - (life.Age * definition.TimePerUnit);
                spans.Add(((asset.DisplayName, life.Life), new(new(start), new(life.Time), (int)Math.Min(asset.ReadingCount, int.MaxValue))));
            }
        });
        return spans;
    }

    /// <summary>The stored events of some assets.</summary>
    async Task<List<Event>> ReadEventsAsync(string parent, bool history, IEnumerable<string> assets)
    {
        var events = new List<Event>();
        foreach (var some in assets.Chunk(RequestLimits.MostAssetsOfEvents))
        {
            var request = new ListFleetEventsRequest { Parent = parent, History = history, Assets = { some }, PageSize = LargestPage };
            do
            {
                var page = await ListFleetEventsAsync(request);
                events.AddRange(page.Events);
                request.PageToken = page.NextPageToken;
            }
            while (request.PageToken.Length > 0);
        }

        return events;
    }

    /// <summary>The stored meter readings of each of some assets, by date. An unknown asset has none.</summary>
    async Task<Dictionary<string, Prognostics.Histories.MeterReading[]>> ReadMetersAsync(string parent, IEnumerable<string> assets)
    {
        async Task<(string, Prognostics.Histories.MeterReading[])> ReadAsync(string asset)
        {
            var readings = new List<MeterReading>();
            var request = new ListMeterReadingsRequest { Parent = ResourceNames.Asset(parent.Split('/')[1], asset), PageSize = LargestPage };
            do
            {
                var page = await ListMeterReadingsAsync(request);
                readings.AddRange(page.MeterReadings);
                request.PageToken = page.NextPageToken;
            }
            while (request.PageToken.Length > 0);
            return (asset, [.. readings.Select(HistoryMessages.ToMeterReading)]);
        }

        var meters = new List<(string, Prognostics.Histories.MeterReading[])>();
        foreach (var some in assets.Distinct().Chunk(AssetsAtOnce))
        {
            meters.AddRange(await Task.WhenAll(some.Select(ReadAsync)));
        }

        return meters.ToDictionary();
    }

    /// <summary>Waits until a fleet's lists and counts have all that was imported before, however much that was.</summary>
    async Task CatchUpAsync(string parent)
    {
        RankAssetsResponse ranking;
        do
        {
            ranking = await RankAssetsAsync(new() { Parent = parent, PageSize = 1, Query = new() { Fresh = true } });
        }
        while (ranking.FreshTimedOut);
    }
}
