using System.Buffers.Text;
using System.Text;
using Fleet.Gateway.Api;
using Fleet.Server.Tests.Backups;
using Grpc.Core;

namespace Fleet.Server.Tests.Api;

[Collection<Fuzzing>]
public sealed class PageTokenFuzzTests(SharedServer shared)
{
    [Fact]
    public void A_harmed_token_is_refused_or_read_within_bounds()
    {
        var sound = new Paging("lives", 1, "").Token(new Prognostics.LifeId("pump") { Label = "s1" }.Write);
        bool Reads(string token) => Accepts(() => new Paging("lives", 1, token).After(Prognostics.LifeId.Read));

        Fuzz.Run([Base64Url.DecodeFromChars(sound)], 2000, 1 << 20, bytes => Reads(Base64Url.EncodeToString(bytes)));
        Fuzz.Run([Encoding.UTF8.GetBytes(sound)], 2000, 1 << 20, bytes => Reads(Encoding.UTF8.GetString(bytes)));
    }

    [Fact]
    public async Task Every_list_answers_a_harmed_token_with_a_page_or_with_an_invalid_argument()
    {
        using var client = shared.Endpoint.Connect();
        var fleet = await (await shared.Endpoint.CreateAsync()).WithHistoryAsync(lives: 3);
        await shared.Endpoint.CreateAsync();
        await fleet.IngestAsync(
            [.. Wear.Readings("a", 50, 9), .. Wear.Readings("b", 50, 9)], [Wear.Failed("a", 2), Wear.Failed("a", 4)]);
        await fleet.MeterAsync([Orders.Meter("b", 0, 1), Orders.Meter("b", 1, 9)]);
        await fleet.TrainAsync();
        await fleet.RaiseAlertsAsync();
        var (parent, asset) = (fleet.Parent, fleet.AssetName("a"));
        Func<string, string>[] lists =
        [
            token => client.Fleets.ListFleets(new() { PageSize = 1, PageToken = token }).NextPageToken,
            token => client.Assets.ListAssets(new() { Parent = parent, PageSize = 1, PageToken = token }).NextPageToken,
            token => client.Assets.RankAssets(new() { Parent = parent, PageSize = 1, PageToken = token }).NextPageToken,
            token => client.Readings.ListReadings(new() { Parent = asset, PageSize = 1, PageToken = token }).NextPageToken,
            token => client.Readings.ListEvents(new() { Parent = asset, PageSize = 1, PageToken = token }).NextPageToken,
            token => client.Readings.ListFleetEvents(new() { Parent = parent, PageSize = 1, PageToken = token }).NextPageToken,
            token => client.Readings.ListMeterReadings(new() { Parent = fleet.AssetName("b"), PageSize = 1, PageToken = token }).NextPageToken,
            token => client.Models.ListLives(new() { Parent = parent, PageSize = 1, PageToken = token }).NextPageToken,
            token => client.Plans.ListUsage(new() { Parent = parent, PageSize = 1, PageToken = token }).NextPageToken,
            token => client.Alerts.ListAlerts(new() { Parent = parent, PageSize = 1, PageToken = token }).NextPageToken,
            token => shared.Endpoint.Access.ListAuditEntries(new() { PageSize = 1, PageToken = token }).NextPageToken,
        ];

        foreach (var list in lists)
        {
            var sound = Base64Url.DecodeFromChars(list(""));
            Assert.NotEmpty(sound);
            Fuzz.Run([sound], 60, 16 << 20, bytes => Accepts(() => list(Base64Url.EncodeToString(bytes))));
        }
    }

    private static bool Accepts(Action call)
    {
        try
        {
            call();
            return true;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
        {
            return false;
        }
    }
}
