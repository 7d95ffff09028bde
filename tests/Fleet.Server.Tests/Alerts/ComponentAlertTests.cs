using Fleet.Contracts;
using Fleet.Grains.Alerts;
using Fleet.Prognostics;
using static Fleet.Server.Tests.Alerts.AlertDesk;

namespace Fleet.Server.Tests.Alerts;

/// <summary>Alerts on components, on repaired assets and on those with meters.</summary>
public sealed class ComponentAlertTests
{
    private static readonly Rule Soon = new("soon", RuleKind.SafeLife, Within: 20);
    private static readonly Rule Silent = new("silent", RuleKind.Stale);
    private static readonly double Now = Start.ToUnixTimeSeconds();

    [Fact]
    public async Task Each_component_has_its_own_alert_which_ends_with_its_own_life()
    {
        using var desk = await WithAsync(Soon);
        var (seal, bearing, shaft) = (Part("seal", 5), Part("bearing", 10), Part("shaft", 90));
        Assert.Equal(["seal", "bearing"], (await desk.SweepAsync(Asset(seal, bearing, shaft))).Select(change => change.Alert.Component));

        await desk.RestartAsync();
        Assert.Empty(await desk.SweepAsync(Asset(seal, bearing, shaft)));
        var ended = Assert.Single(await desk.SweepAsync(Asset(Part("seal", 90) with { Lives = [new("", 1, 0, Now, true)] }, bearing, shaft))).Alert;
        Assert.Equal(("seal", EndCause.LifeEnded), (ended.Component, ended.Ended!.Cause));
        Assert.Equal("bearing", Assert.Single(SavedAlerts.Read(desk.Records.Export(null).Bytes).Alerts).Component);
    }

    [Fact]
    public async Task Alerts_follow_an_asset_that_gains_and_loses_components()
    {
        using var desk = await WithAsync(Soon);
        Assert.Equal("RERERE", await desk.TraceAsync(Row(5), Asset(Part("seal", 5)), Row(5), Row(5) with { Outlook = null }));
        Assert.Equal([null, null, "seal", "seal", null, null], (await desk.ReadLogAsync(0))!.Select(change => change.Alert.Component));
    }

    [Fact]
    public async Task Silence_raises_one_alert_for_the_asset_which_a_new_part_does_not_end()
    {
        using var desk = await WithAsync(Silent);
        desk.Definition = new() { TimeAxis = TimeAxis.Timestamp, StaleAfter = 3 };
        desk.Time.Advance(TimeSpan.FromDays(4));
        var (seal, bearing) = (Part("seal", 50), Part("bearing", 50));
        Assert.Null(Assert.Single(await desk.SweepAsync(Asset(seal, bearing))).Alert.Component);

        double later = desk.Now.ToUnixTimeSeconds();
        var renewed = seal with { Lives = [new("", 1, 0, later, false)], Outlook = seal.Outlook! with { Start = later, Time = later } };
        Assert.Equal(".E", await desk.TraceAsync(Asset(renewed, bearing), Asset(renewed, bearing with { Outlook = bearing.Outlook! with { Time = later } })));
    }

    [Fact]
    public async Task Components_with_no_sensors_are_never_silent()
    {
        using var desk = await WithAsync(Silent);
        desk.Definition = new() { TimeAxis = TimeAxis.Timestamp, StaleAfter = 3 };
        desk.Time.Advance(TimeSpan.FromDays(40));
        Assert.Empty(await desk.SweepAsync(Asset(Unsensed(Part("seal", 50), Now))));
    }

    [Fact]
    public async Task A_failure_ends_the_alert_of_a_repaired_asset_and_so_does_the_overhaul_after_it()
    {
        using var desk = await WithAsync(Soon);
        var first = Row(10);
        var repaired = first with { Lives = [new("", 1, 1, Now + 5, true)], Outlook = first.Outlook! with { Time = Now + 5 } };
        var overhauled = Row(90) with { Lives = repaired.Lives, OtherLives = ([new("", 2, Now + 5, Now + 9, false) { IsTentative = true }], null) };
        Assert.Equal("RER.E", await desk.TraceAsync(first, repaired, repaired, overhauled));
    }

    [Theory]
    [InlineData(2, 30)]
    [InlineData(1, 55)]
    [InlineData(0, null)]
    public async Task An_asset_with_a_meter_ages_towards_its_alert_at_its_own_rate(double rate, int? expectedDay)
    {
        // A life that is uniform up to 100 fails within 10 more with the chance 10 / (100 - age), which passes 0.21 at 52.4.
        using var desk = await WithAsync(Silent, new("likely", RuleKind.Probability, 10, 0.21));
        desk.Definition = new() { StaleAfter = 3 };
        var row = Unsensed(Row(30), 1);
        row = row with { Outlook = row.Outlook! with { Meter = new(rate, new("", 1, Now)) } };
        var raised = new List<(string, int?)>();
        for (var day = 0; day < 60; day += 5)
        {
            desk.Time.SetUtcNow(Start.AddDays(day));
            raised.AddRange((await desk.SweepAsync(row)).Select(change => (change.Alert.Rule, (int?)day)));
        }

        Assert.Equal(expectedDay is null ? [] : [("likely", expectedDay)], raised);
    }

    private static AssetRow Part(string name, double safe) => Row(safe) with { Component = name };

    private static AssetRow Unsensed(AssetRow row, double time) => row with
    {
        Outlook = row.Outlook! with { Time = time, Remaining = null, Hazard = HazardSketch.Of(time, RulDistribution.FromCumulative([0, 100], [0, 1]), null) },
    };

    private static AssetRow Asset(params AssetRow[] components) => Row(null) with { Components = components };
}
