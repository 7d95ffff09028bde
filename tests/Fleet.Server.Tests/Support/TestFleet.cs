using Fleet.V1;
using Grpc.Core;
using static Fleet.Server.Tests.Support.Endpoint;

namespace Fleet.Server.Tests.Support;

/// <summary>One fleet on a running gateway, with the calls that many tests make.</summary>
internal sealed record TestFleet(Endpoint Server, string Name)
{
    public string Parent => ResourceNames.Fleet(Name);

    public string AssetName(string asset) => ResourceNames.Asset(Name, asset);

    public async Task<V1.Fleet> GetAsync() => await Server.Fleets.GetFleetAsync(new() { Name = Parent }, Call);

    public async Task<IngestResponse> IngestAsync(IEnumerable<Reading> readings, IEnumerable<Event>? events = null, bool replace = false) =>
        await Server.Readings.IngestAsync(new() { Parent = Parent, Readings = { readings }, Events = { events ?? [] }, Replace = replace }, Call);

    public async Task<IngestResponse> RegisterAsync(params IEnumerable<Registration> registrations) =>
        await Server.Readings.IngestAsync(new() { Parent = Parent, Registrations = { registrations } }, Call);

    public async Task<Asset> AssetAsync(string asset) => await Server.Assets.GetAssetAsync(new() { Name = AssetName(asset) }, Call);

    /// <summary>Imports lives of <see cref="Wear"/> that last from 40 to about 60.</summary>
    public async Task<TestFleet> WithHistoryAsync(int lives = 12)
    {
        var request = new ImportHistoryRequest { Parent = Parent };
        foreach (var (name, length) in Enumerable.Range(0, lives).Select(number => ($"past-{number}", 40 + (number * 7 % 23))))
        {
            request.Readings.AddRange(Wear.Readings(name, length));
            request.Events.Add(Wear.Failed(name, length));
        }

        await Server.Readings.ImportHistoryAsync(request, Call);
        return this;
    }

    public async Task<Model> TrainAsync()
    {
        using var call = Server.Models.TrainModel(new() { Parent = Parent }, Call);
        return (await call.ResponseStream.ReadAllAsync(Token).LastAsync(Token)).Model;
    }

    public async Task<Prognosis> PrognosisAsync(string asset) => await Server.Assets.GetPrognosisAsync(new() { Name = AssetName(asset) }, Call);

    /// <summary>The whole ranking, once it shows all that was acknowledged.</summary>
    public async Task<List<Prognosis>> RankAsync(RankingQuery? query = null)
    {
        query ??= new();
        query.Fresh = true;
        var pages = await UntilAsync(
            async () =>
            {
                using var call = Server.Assets.StreamRanking(new() { Parent = Parent, Query = query }, Call);
                return await call.ResponseStream.ReadAllAsync(Token).ToListAsync(Token);
            },
            pages => pages[0].PendingAssetCount == 0);
        return [.. pages.SelectMany(page => page.Prognoses)];
    }

    public async Task<List<Life>> LivesAsync(int pageSize = 1000)
    {
        await RankAsync();
        return await AllPagesAsync(async token =>
        {
            var page = await Server.Models.ListLivesAsync(new() { Parent = Parent, PageSize = pageSize, PageToken = token }, Call);
            return (page.Lives.AsEnumerable(), page.NextPageToken);
        });
    }

    public Task<List<Reading>> ReadingsAsync(string asset, int pageSize = 10_000) => AllPagesAsync(async token =>
    {
        var page = await Server.Readings.ListReadingsAsync(new() { Parent = AssetName(asset), PageSize = pageSize, PageToken = token }, Call);
        return (page.Readings.AsEnumerable(), page.NextPageToken);
    });

    public Task<List<Event>> EventsAsync(string asset, int pageSize = 1000) => AllPagesAsync(async token =>
    {
        var page = await Server.Readings.ListEventsAsync(new() { Parent = AssetName(asset), PageSize = pageSize, PageToken = token }, Call);
        return (page.Events.AsEnumerable(), page.NextPageToken);
    });

    public async Task RetractAsync(Event retracted) =>
        await Server.Readings.RetractEventAsync(new() { Parent = AssetName(retracted.Asset), Event = retracted }, Call);

    public async Task<IngestResponse> MeterAsync(IEnumerable<MeterReading> readings, bool replace = false) =>
        await Server.Readings.IngestAsync(new() { Parent = Parent, MeterReadings = { readings }, Replace = replace }, Call);

    public Task<List<MeterReading>> MeterReadingsAsync(string asset, int pageSize = 1000) => AllPagesAsync(async token =>
    {
        var page = await Server.Readings.ListMeterReadingsAsync(new() { Parent = AssetName(asset), PageSize = pageSize, PageToken = token }, Call);
        return (page.MeterReadings.AsEnumerable(), page.NextPageToken);
    });

    public async Task<List<Model>> ModelsAsync() => [.. (await Server.Models.ListModelsAsync(new() { Parent = Parent }, Call)).Models];

    public static async Task<List<T>> AllPagesAsync<T>(Func<string, Task<(IEnumerable<T> Items, string Next)>> read)
    {
        var all = new List<T>();
        var token = "";
        do
        {
            (var items, token) = await read(token);
            all.AddRange(items);
        }
        while (token.Length > 0);
        return all;
    }
}
