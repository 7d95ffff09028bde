using Fleet.Contracts;
using Fleet.Gateway.Access;
using Fleet.Gateway.Api;
using Fleet.Gateway.Fleets;
using Fleet.Prognostics.Models;
using Fleet.Translation;
using Fleet.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace Fleet.Gateway.Ingestion;

internal sealed class ReadingApi(FleetDirectory fleets, Ingester ingester) : ReadingService.ReadingServiceBase
{
    private const int MostRetracted = 1000;

    [Needs(Role.Writer)]
    public override async Task<IngestResponse> Ingest(IngestRequest request, ServerCallContext context) =>
        await ingester.IngestAsync(
            new(
                Names.Fleet(request.Parent, "parent"), request.Readings, request.Columns, request.Series, request.Events, request.Registrations,
                request.MeterReadings, request.Replace, Imported: false)
            {
                KeepsRetracted = request.KeepRetracted,
                Recorder = RecorderOf(context),
                Unread = UnreadIn(context),
            },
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
    public override async Task<IngestResponse> ImportHistory(ImportHistoryRequest request, ServerCallContext context)
    {
        var response = await ingester.IngestAsync(
            new(
                Names.Fleet(request.Parent, "parent"), request.Readings, request.Columns, request.Series, request.Events, request.Registrations,
                MeterReadings: [], request.Replace, Imported: true)
            {
                KeepsRetracted = request.KeepRetracted,
                Recorder = RecorderOf(context),
                Unread = UnreadIn(context),
                IsUnfinished = request.Unfinished,
            },
            context.CancellationToken);
        if (request is { Unfinished: false, Events.Count: > 0 })
        {
            var fleet = await fleets.GetAsync(Names.Fleet(request.Parent, "parent"));
            await new MovedLives(fleets.IndexOf(fleet), fleet.Stamp).FollowAsync(request.Events.Select(added => added.Asset));
        }

        return response;
    }

    [Needs(Role.Writer)]
    public override Task<FinishImportResponse> FinishImport(FinishImportRequest request, ServerCallContext context) =>
        ImportFinish.RunAsync(fleets, request, context.CancellationToken);

    [Needs(Role.Writer)]
    public override Task<PreviewReadingsResponse> PreviewReadings(PreviewReadingsRequest request, ServerCallContext context) => ingester.PreviewAsync(
        new(Names.Fleet(request.Parent, "parent"), [], request.Columns, request.Series, [], [], [], request.Replace, request.History)
        {
            Unread = UnreadIn(context),
        },
        context.CancellationToken);

    [Needs(Role.Reader)]
    public override async Task<ListReadingsResponse> ListReadings(ListReadingsRequest request, ServerCallContext context)
    {
        var (fleet, asset) = Names.Asset(request.Parent, "parent");
        var (view, grain, unfolded) = await fleets.FindAssetToListAsync(fleet, asset);
        return await new ReadingPages(request, view.Settings.Definition).ListAsync(asset, grain, unfolded);
    }

    [Needs(Role.Reader)]
    public override async Task<ListEventsResponse> ListEvents(ListEventsRequest request, ServerCallContext context)
    {
        var (fleet, asset) = Names.Asset(request.Parent, "parent");
        var paging = new Paging($"{request.Parent}/events", request.PageSize, request.PageToken);
        var after = paging.After<LabelledEvent?>(reader => EventPages.ReadPlace(reader));
        var events = await (await fleets.FindAssetToListAsync(fleet, asset)).Grain.ListEventsAsync();
        var (page, next) = paging.Fill(EventPages.After(events, after), listed => listed.Event.ToMessage(asset.Name, listed.Label), EventPages.WritePlace);
        return new() { Events = { page }, NextPageToken = next };
    }

    [Needs(Role.Reader)]
    public override async Task<ListFleetEventsResponse> ListFleetEvents(ListFleetEventsRequest request, ServerCallContext context) =>
        await EventPages.ListAsync(fleets.IndexOf(await fleets.GetAsync(Names.Fleet(request.Parent, "parent"))), request, context.CancellationToken);

    [Needs(Role.Reader)]
    public override async Task<ListMeterReadingsResponse> ListMeterReadings(ListMeterReadingsRequest request, ServerCallContext context)
    {
        var (fleet, asset) = Names.Asset(request.Parent, "parent");
        var paging = new Paging($"{request.Parent}/meterReadings", request.PageSize, request.PageToken, ReadingPages.MostInPage);
        var after = paging.After<double?>(reader => reader.ReadDouble());
        var readings = await (await fleets.FindAssetToListAsync(fleet, asset)).Grain.ListMeterReadingsAsync();
        var (page, next) = paging.Fill(
            Array.FindAll(readings, reading => !(reading.Date <= after)),
            reading => reading.ToMessage(asset.Name),
            (writer, last) => writer.WriteDouble(last.Date));
        return new() { MeterReadings = { page }, NextPageToken = next };
    }

    [Needs(Role.Writer)]
    public override async Task<Empty> RetractReading(RetractReadingRequest request, ServerCallContext context)
    {
        var (fleet, asset) = Names.Asset(request.Parent, "parent");
        var view = (await fleets.FindAssetAsync(fleet, asset)).Fleet;
        if (request.MeterDate is { } date)
        {
            return request.Reading is null
                ? await RetractAsync(view, new AssetWrite(asset, [], [], [], Replace: false) { RetractedMeterDate = date.Seconds }, "meter reading")
                : throw Errors.Invalid("meter_date", "A call takes back either a reading or a meter reading. Leave one of them out.");
        }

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
    public override Task<Empty> RetractEvent(RetractEventRequest request, ServerCallContext context) =>
        RetractAsync(request.Parent, [request.Event ?? new()], _ => "event");

    [Needs(Role.Writer)]
    public override Task<Empty> RetractEvents(RetractEventsRequest request, ServerCallContext context) => request.Events.Count is > 0 and <= MostRetracted
        ? RetractAsync(request.Parent, request.Events, position => $"events[{position}]")
        : throw Errors.Invalid("events", $"Name from 1 to {MostRetracted} events.");

    private static List<UnreadRow> UnreadIn(ServerCallContext context) => context.GetHttpContext().Features.Get<List<UnreadRow>>() ?? [];

    private static string RecorderOf(ServerCallContext context) =>
        context.Caller() is { SignedIn: true, FullName: var name } ? Errors.Shorten(name, DefinitionRules.LongestName - 3) : "";

    private async Task<Empty> RetractAsync(string parent, IEnumerable<Event> events, Func<int, string> field)
    {
        var (fleet, asset) = Names.Asset(parent, "parent");
        var view = (await fleets.FindAssetAsync(fleet, asset)).Fleet;
        var check = new RowCheck(view.Settings.Definition, now: null);
        LabelledEvent Read(Event sought, int position)
        {
            if (sought.Id.Length > 0)
            {
                sought = new() { Id = sought.Id, Component = sought.Component, Time = 0, Kind = sought.Kind == 0 ? EventKind.Ignored : sought.Kind };
            }

            return check.Read(sought, asset.Imported, out var retracted) is { } fault ? throw Errors.Invalid(field(position), fault) : retracted;
        }

        return await RetractAsync(view, new AssetWrite(asset, [], [], [], Replace: false) { RetractedEvents = [.. events.Select(Read)] }, "event");
    }

    private async Task<Empty> RetractAsync(FleetView fleet, AssetWrite write, string what)
    {
        var index = fleets.IndexOf(fleet);
        var results = await index.WriteAsync(fleet.Stamp.ShardOf(write.Asset), [write]);
        await new MovedLives(index, fleet.Stamp).FollowAsync(write.Asset.Imported ? [write.Asset.Name] : []);
        return results is [{ Stored: > 0 }]
            ? new()
            : throw Errors.Of(StatusCode.NotFound, $"The asset has no such {what}. List its {what}s to see how they are stored.");
    }
}
