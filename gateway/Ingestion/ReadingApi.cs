using Fleet.Contracts;
using Fleet.Gateway.Access;
using Fleet.Gateway.Api;
using Fleet.Gateway.Fleets;
using Fleet.Prognostics.Histories;
using Fleet.Translation;
using Fleet.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Fleet.Gateway.Ingestion;

internal sealed class ReadingApi(FleetDirectory fleets, Ingester ingester) : ReadingService.ReadingServiceBase
{
    private const int MostReadingsInPage = 10_000;
    private const int MostValuesInPage = 50_000;

    [Needs(Role.Writer)]
    public override async Task<IngestResponse> Ingest(IngestRequest request, ServerCallContext context) =>
        await ingester.IngestAsync(
            new(
                Names.Fleet(request.Parent, "parent"), request.Readings, request.Columns, request.Series, request.Events, request.Registrations,
                request.Replace, Imported: false),
            context.CancellationToken);

    [Needs(Role.Writer)]
    public override async Task StreamIngest(
        IAsyncStreamReader<StreamIngestRequest> requestStream, IServerStreamWriter<IngestResponse> responseStream, ServerCallContext context)
    {
        await foreach (var request in requestStream.ReadAllAsync(context.CancellationToken))
        {
            await responseStream.WriteAsync(await Ingest(request.Batch ?? new(), context), context.CancellationToken);
        }
    }

    [Needs(Role.Writer)]
    public override async Task<IngestResponse> ImportHistory(ImportHistoryRequest request, ServerCallContext context) =>
        await ingester.IngestAsync(
            new(
                Names.Fleet(request.Parent, "parent"), request.Readings, request.Columns, request.Series, request.Events, request.Registrations,
                request.Replace, Imported: true),
            context.CancellationToken);

    [Needs(Role.Reader)]
    public override async Task<ListReadingsResponse> ListReadings(ListReadingsRequest request, ServerCallContext context)
    {
        var (fleet, asset) = Names.Asset(request.Parent, "parent");
        var (view, grain, _) = await fleets.FindAssetAsync(fleet, asset);
        var most = Math.Min(MostReadingsInPage, MostValuesInPage / Math.Max(1, view.Settings.Definition.Columns.Length));
        var paging = new Paging($"{request.Parent}/readings", request.PageSize, request.PageToken, most);
        var after = paging.After(reader => new ReadingPlace(reader.ReadString(), reader.ReadDouble()));
        var read = await grain.ListReadingsAsync(after, paging.Size);
        var (page, next) = paging.Fill(
            read.Readings,
            reading => reading.ToMessage(asset, read.Columns),
            (writer, last) =>
            {
                writer.WriteString(last.Label);
                writer.WriteDouble(last.Reading.Time);
            },
            read.More);
        return new() { Readings = { page }, NextPageToken = next };
    }

    [Needs(Role.Reader)]
    public override async Task<ListEventsResponse> ListEvents(ListEventsRequest request, ServerCallContext context)
    {
        var (fleet, asset) = Names.Asset(request.Parent, "parent");
        var paging = new Paging($"{request.Parent}/events", request.PageSize, request.PageToken);
        var after = paging.After<LabelledEvent?>(reader =>
            new(reader.ReadString(), new(new(reader.ReadDouble()), reader.ReadEnum<Prognostics.Histories.EventKind>())));
        var events = (await (await fleets.FindAssetAsync(fleet, asset)).Grain.ListEventsAsync())
            .Where(listed => after is not { } last || Follows(listed, last))
            .ToList();
        var (page, next) = paging.Fill(events, listed => listed.Event.ToMessage(asset.Name, listed.Label), (writer, last) =>
        {
            writer.WriteString(last.Label);
            writer.WriteDouble(last.Event.Time.Value);
            writer.WriteEnum(last.Event.Kind);
        });
        return new() { Events = { page }, NextPageToken = next };
    }

    [Needs(Role.Writer)]
    public override async Task<Empty> RetractReading(RetractReadingRequest request, ServerCallContext context)
    {
        var (fleet, asset) = Names.Asset(request.Parent, "parent");
        var view = (await fleets.FindAssetAsync(fleet, asset)).Fleet;
        var reading = request.Reading ?? new();
        reading.Values.Clear();
        if (new RowCheck(view.Settings.Definition, now: null).Read(reading, out var retracted) is { } fault)
        {
            throw Errors.Invalid("reading", fault);
        }

        var write = new AssetWrite(asset, [], [], [], Replace: false) { RetractedReadings = [new(retracted.Label, retracted.Reading.Time)] };
        return await RetractAsync(view, write, "reading");
    }

    [Needs(Role.Writer)]
    public override async Task<Empty> RetractEvent(RetractEventRequest request, ServerCallContext context)
    {
        var (fleet, asset) = Names.Asset(request.Parent, "parent");
        var view = (await fleets.FindAssetAsync(fleet, asset)).Fleet;
        if (new RowCheck(view.Settings.Definition, now: null).Read(request.Event ?? new(), asset.Imported, out var retracted) is { } fault)
        {
            throw Errors.Invalid("event", fault);
        }

        var write = new AssetWrite(asset, [], [], [], Replace: false) { RetractedEvents = [retracted] };
        return await RetractAsync(view, write, "event");
    }

    private async Task<Empty> RetractAsync(FleetView fleet, AssetWrite write, string what) =>
        await fleets.IndexOf(fleet).ShardOf(write.Asset).WriteAsync([write]) is [{ Stored: > 0 }]
            ? new()
            : throw Errors.Of(StatusCode.NotFound, $"The asset has no such {what}. List its {what}s to see their labels and times.");

    private static bool Follows(LabelledEvent listed, LabelledEvent last) => listed.Label == last.Label
        ? Order(listed.Event).CompareTo(Order(last.Event)) > 0
        : string.CompareOrdinal(listed.Label, last.Label) > 0;

    private static (double, int) Order(LifeEvent listed) => (listed.Time.Value, (int)listed.Kind);
}
